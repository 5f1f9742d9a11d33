#include "arm/kinematics.h"

namespace onplan {

Posture posture_at(const ArmDescription& arm, const Joints& joints) {
  Posture posture;
  Rigid3 moved = Rigid3::Identity();
  for (int i = 0; i < joints.size(); ++i) {
    const auto& [name, anchor, axis] = arm.hinges.at(i);
    posture.anchors.at(i) = moved * anchor;
    posture.jacobian.col(i).tail<3>() = moved.linear() * axis;
    moved = moved * Eigen::Translation3d(anchor) * Eigen::AngleAxisd(joints[i], axis) *
            Eigen::Translation3d(-anchor);
  }
  posture.tool = moved * arm.tool;
  posture.camera = moved * arm.camera;
  for (int i = 0; i < joints.size(); ++i)
    posture.jacobian.col(i).head<3>() =
        posture.jacobian.col(i).tail<3>().cross(posture.tool.translation() - posture.anchors.at(i));
  return posture;
}

// The damping follows the error (Sugihara, 2011), which is steady far off and exact close by.
std::optional<Joints> solve_for_tool(const ArmDescription& arm, const Rigid3& tool, Joints start) {
  constexpr int kMostSteps = 80;
  constexpr double kSolved = 1e-6;  // Metres and radians.
  for (int step = 0; step < kMostSteps; ++step) {
    start = start.cwiseMax(arm.low).cwiseMin(arm.high);
    const Posture posture = posture_at(arm, start);
    const Vec6 error = step_between(posture.tool, tool);
    if (error.norm() < kSolved) return start;
    const Mat6 normal = posture.jacobian.transpose() * posture.jacobian +
                        (error.squaredNorm() / 4 + 1e-6) * Mat6::Identity();
    start += normal.llt().solve(posture.jacobian.transpose() * error);
  }
  return std::nullopt;
}

}  // namespace onplan
