// What doors, lifts and stairs look like on a simulated site, and where they show in a picture.
#pragma once

#include "perceive/detection.h"
#include "sim/scene.h"

namespace onplan {

/// Hangs a shut leaf before each lift.
void shut_lifts(const Storey& storey, Site& site);

class Fittings {
 public:
  struct InView {
    Detection detection;  ///< Its confidence is how plainly it shows.
    Vec2 position{0, 0};
  };

  /// The seed chooses the colours.
  Fittings(const Storey& storey, const Site& site, std::uint64_t seed);

  /// `plain` is the colour that the point would have with no fitting on it.
  Eigen::Array3f colour_at(const Vec3& point, const Echo& echo, const Eigen::Array3f& plain) const;

  /// `pose` is `plan_from_camera`.
  std::vector<InView> in_view(const Scene& scene, std::span<const Person> people,
                              const Camera& camera, const Rigid3& pose) const;

 private:
  struct Fitting {
    ElementKind kind = ElementKind::kDoor;
    Rigid2 own_from_plan;  // Its x runs along its front.
    double width = 1;
    Eigen::Array3f colour{0, 0, 0};
    bool has_pane = false;
  };

  static Eigen::Array3f leaf_colour(const Fitting& leaf, const Vec3& point);

  std::vector<Fitting> landmarks_;
  std::vector<std::optional<Fitting>> parts_;  // The leaves and the stairs.
};

}  // namespace onplan
