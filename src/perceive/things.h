// Building materials that lie on the floor, found by their shape in a depth picture.
#pragma once

#include "core/region.h"
#include "perceive/depth_picture.h"

namespace onplan {

enum class ThingKind { kBrick, kTimber, kPipe, kOther };

/// "brick", "timber", "pipe" or "other".
std::string_view name_of(ThingKind kind);

struct Thing {
  ThingKind kind = ThingKind::kOther;
  Rectangle footprint;  ///< Its x runs along it.
  double height = 0;
  bool is_whole = true;  ///< Else the picture's edge cuts it.

  Vec3 middle() const {
    return {footprint.pose.translation().x(), footprint.pose.translation().y(), height / 2};
  }
};

inline Thing operator*(const Rigid2& pose, Thing thing) {
  thing.footprint.pose = pose * thing.footprint.pose;
  return thing;
}

/// The picture's frame has the floor near z = 0, and all within `robot_radius` of its origin is the
/// robot. Things that touch count as one. Kinds and sizes are sure only from above and close by.
std::vector<Thing> find_things(const DepthPicture& picture, double robot_radius);

}  // namespace onplan
