#include "plan/seen_landmarks.h"

namespace onplan {

std::vector<Landmark> seen_landmarks(const Storey& storey) {
  constexpr double kSameSpot = 0.3;  // Metres.
  std::vector<Landmark> seen = storey.landmarks;
  std::erase_if(seen, [&](const Landmark& landmark) {
    const auto is_its_lift = [&](const Landmark& other) {
      return other.kind == ElementKind::kLift &&
             (other.position - landmark.position).norm() < kSameSpot;
    };
    return landmark.kind == ElementKind::kColumn ||
           (landmark.kind == ElementKind::kDoor &&
            std::ranges::any_of(storey.landmarks, is_its_lift));
  });
  return seen;
}

}  // namespace onplan
