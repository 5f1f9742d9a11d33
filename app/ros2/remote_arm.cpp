#include "ros2/remote_arm.h"

#include <fmt/core.h>

#include "core/text.h"

namespace onplan::ros2 {
namespace {

template <typename Sequence, typename Item>
Sequence lent_sequence(std::span<Item> items) {
  const auto count = static_cast<std::uint32_t>(items.size());
  return {count, count, items.data(), false};
}

// A row of `positions` for each point. A stamp of zero starts it at once.
void send_trajectory(const Writer<trajectory_msgs_msg_dds__JointTrajectory_>& writer,
                     std::span<char*> names, std::span<double> positions, double step) {
  using Trajectory = trajectory_msgs_msg_dds__JointTrajectory_;
  using Point = trajectory_msgs_msg_dds__JointTrajectoryPoint_;
  std::vector<Point> points(positions.size() / names.size());
  for (size_t i = 0; i < points.size(); ++i) {
    const auto [seconds, nanoseconds] =
        header_of(std::llround(step * static_cast<double>(i + 1) * kSecond), "").stamp;
    points[i].positions = lent_sequence<decltype(Point::positions)>(
        positions.subspan(i * names.size(), names.size()));
    points[i].time_from_start = {seconds, nanoseconds};
  }
  writer.write({header_of(0, ""), lent_sequence<decltype(Trajectory::joint_names)>(names),
                lent_sequence<decltype(Trajectory::points)>(std::span(points))});
}

}  // namespace

RemoteArm::RemoteArm(const Node& node, ArmDescription arm)
    : arm_(std::move(arm)),
      states_topic_(node.full_name("joint_states")),
      states_{node.reader(states_topic_, sensor_msgs_msg_dds__JointState__desc, {.depth = 20})},
      motions_{node.writer("arm_controller/joint_trajectory",
                           trajectory_msgs_msg_dds__JointTrajectory__desc, {.is_reliable = true})},
      grips_{node.writer("gripper_controller/joint_trajectory",
                         trajectory_msgs_msg_dds__JointTrajectory__desc, {.is_reliable = true})},
      camera_(node, "hand/depth") {}

void RemoteArm::collect() {
  const Moment now = std::chrono::steady_clock::now();
  states_.take([&](const auto& message) {
    for (size_t i = 0; i < std::min(message.name._length, message.position._length); ++i) {
      if (std::isfinite(message.position._buffer[i]))
        positions_[message.name._buffer[i]] = {message.position._buffer[i], now};
    }
  });
  if (auto taken = camera_.depths()) {
    picture_ = {std::move(taken->picture), taken->camera};
    pictured_ = now;
  }
}

std::optional<double> RemoteArm::fresh_position(const std::string& joint) const {
  constexpr std::chrono::seconds kOldest(1);
  const auto found = positions_.find(joint);
  if (found == positions_.end() ||
      std::chrono::steady_clock::now() - found->second.second > kOldest)
    return std::nullopt;
  return found->second.first;
}

std::optional<ArmState> RemoteArm::state() {
  collect();
  ArmState state;
  for (int i = 0; i < state.joints.size(); ++i)
    state.joints[i] = fresh_position(arm_.hinges.at(i).name).value_or(NAN);
  // The second finger may only mimic the first, and go unreported.
  const double first = std::abs(fresh_position(arm_.fingers[0].name).value_or(NAN));
  state.opening = first + std::abs(fresh_position(arm_.fingers[1].name).value_or(first));
  return std::isfinite(state.joints.sum() + state.opening) ? std::optional(state) : std::nullopt;
}

void RemoteArm::move(const ArmMotion& motion) {
  std::vector<char*> names;
  for (const ArmDescription::Hinge& hinge : arm_.hinges) names.push_back(lent(hinge.name.c_str()));
  std::vector<double> positions;
  for (const Joints& posture : std::span(motion.postures).subspan(1))
    positions.insert(positions.end(), posture.begin(), posture.end());
  send_trajectory(motions_, names, positions, ArmMotion::kStep);
}

void RemoteArm::grip(double opening) {
  constexpr double kSeconds = 1;
  const ArmDescription::Finger& finger = arm_.fingers[0];
  std::array names{lent(finger.name.c_str())};
  std::array positions{finger.open * opening / arm_.widest()};
  send_trajectory(grips_, names, positions, kSeconds);
}

// The mission has let the arm stand for longer than this.
std::optional<DepthPicture> RemoteArm::photograph() {
  constexpr std::chrono::milliseconds kOldest(100);
  collect();
  return std::chrono::steady_clock::now() - pictured_ < kOldest ? picture_ : std::nullopt;
}

std::string RemoteArm::complaint() const {
  std::vector<std::string> names{arm_.fingers[0].name};
  for (const ArmDescription::Hinge& hinge : arm_.hinges) names.push_back(hinge.name);
  for (const std::string& name : names) {
    if (!positions_.contains(name))
      return fmt::format("The joint {} is not reported on {}.", excerpt(name), states_topic_);
  }
  return camera_.complaint();
}

}  // namespace onplan::ros2
