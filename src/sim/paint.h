// What the surfaces of a simulated site look like: stains and patches of all sizes, which never
// repeat, and tags on the floor.
#pragma once

#include <span>

#include "core/image.h"
#include "sim/scene.h"

namespace onplan {

struct LaidTag {
  static constexpr double kSide = 0.32;  ///< Metres, of its black square.

  int id = 0;
  Rigid2 pose;
};

class Paint {
 public:
  /// A `contrast` of 1 is that of a busy site, and 0 that of fresh plaster.
  Paint(double contrast, std::span<const LaidTag> tags);

  /// From 0 to 255. `smear` is the metres that one pixel covers there.
  Eigen::Array3f at(const Vec3& point, const Vec3& normal, int part, double smear) const;

 private:
  double contrast_;
  std::vector<std::pair<Rigid2, GreyImage>> tags_;  // With `tag_from_plan`.
};

}  // namespace onplan
