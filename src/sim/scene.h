// A site as beams meet it. Heights are above the floor, and glass returns
// nothing.
#pragma once

#include <memory>

#include "core/ray_caster.h"
#include "sim/site.h"

namespace onplan {

/// Where someone stands: the pose of the hips, and how far the left leg is ahead of them.
struct Person {
  Rigid2 pose;
  double stride = 0;
  double drum = 0;  ///< If it is another robot, its radius.
};

struct Echo {
  static constexpr int kNoPart = -1;  ///< The floor, the ceiling, a person, or nothing.

  double range = std::numeric_limits<double>::infinity();
  int part = kNoPart;
  Vec3 normal{0, 0, 1};      ///< On the side that was met.
  Vec3 carried_by{0, 0, 0};  ///< Where the person stands, if it is one.
};

class Scene {
 public:
  /// `cut_height` is the one at which the parts' outlines hold.
  /// With the z of the `floor`, ceilings and openings have the heights of a model, if it has any.
  Scene(const Site& site, double cut_height, const std::optional<double>& floor = std::nullopt);

  Echo cast(const Vec3& origin, const Vec3& direction, std::span<const Person> people) const;

 private:
  RayCaster caster_;
};

}  // namespace onplan
