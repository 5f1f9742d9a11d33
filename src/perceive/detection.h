// Doors, lifts and stairs as a camera finds them: boxes in a picture, and then places.
#pragma once

#include "core/camera.h"
#include "plan/element.h"

namespace onplan {

/// In the order of the classes of the shipped detector.
inline constexpr std::array kSeenKinds{ElementKind::kDoor, ElementKind::kLift, ElementKind::kStair};

/// For "door", "Elevator", "staircase" and the like.
std::optional<ElementKind> seen_kind_named(std::string_view name);

struct Detection {
  ElementKind kind = ElementKind::kDoor;
  Box2 box;  ///< Pixels, from the picture's top-left corner.
  double confidence = 1;
};

/// One look at a landmark.
struct Glimpse {
  ElementKind kind = ElementKind::kDoor;
  Vec2 position{0, 0};  ///< In the robot's base frame.
};

/// Leaves out the boxes that are cut off at a side, or whose depths are missing or show no such
/// thing. `depth` is in metres along z, with 0 for none.
std::vector<Glimpse> glimpses_of(std::span<const Detection> detections, const Grid<float>& depth,
                                 const Camera& camera, const Rigid3& base_from_camera);

}  // namespace onplan
