// What a depth camera measured, and from where.
#pragma once

#include "core/camera.h"
#include "core/grid.h"

namespace onplan {

struct DepthPicture {
  Grid<float> depth;  ///< Metres along z, with 0 for none. The top row is the first.
  Camera camera;
  Rigid3 frame_from_camera = Rigid3::Identity();

  std::optional<Vec3> point_at(int x, int y) const {
    if (!(depth(x, y) > 0)) return std::nullopt;
    const Vec3 bearing = camera.bearing(Vec2(x, y));
    return frame_from_camera * Vec3(depth(x, y) / bearing.z() * bearing);
  }
};

}  // namespace onplan
