// Between the joints' angles and the hand's pose, as a product of turns about the hinges.
#pragma once

#include <optional>

#include "arm/description.h"

namespace onplan {

struct Posture {
  Rigid3 tool;
  Rigid3 camera;
  std::array<Vec3, 6> anchors;
  Mat6 jacobian;  ///< The tool's shift and turn, in the base's axes, for each radian.
};

Posture posture_at(const ArmDescription& arm, const Joints& joints);

/// The solution within the limits to which damped least squares leads from `start`, if it does.
std::optional<Joints> solve_for_tool(const ArmDescription& arm, const Rigid3& tool, Joints start);

}  // namespace onplan
