#include "ros2/ground_camera.h"

#include <fmt/core.h>

#include "core/text.h"

namespace onplan::ros2 {
namespace {

// Null for a camera that shows the floor before the robot.
const char* fault_of_mount(const Rigid3& mount, const Camera& camera) {
  constexpr double kLowest = 0.1;  // Metres.
  constexpr double kFarthest = 1;
  const Vec3 lowest_way = mount.linear() * camera.bearing({camera.centre.x(), camera.height - 1});
  if (mount.translation().z() < kLowest || mount.linear()(2, 1) > -0.3)
    return "is not an upright optical frame above the floor";
  return mount.translation().z() * lowest_way.head<2>().norm() > -kFarthest * lowest_way.z()
             ? "sees no floor within a metre; tilt it down"
             : nullptr;
}

}  // namespace

const char* GroundCamera::fault_of(const ColourImage& picture, const Rigid2& odometry) {
  constexpr int kLeastContrast = 12;    // Levels.
  constexpr double kNoticeable = 0.15;  // Metres or radians.
  const auto [darkest, brightest] =
      std::ranges::minmax(picture.cells(), {}, [](const auto& colour) { return colour[1]; });
  if (brightest[1] - darkest[1] < kLeastContrast) return "show next to nothing";
  if (picture.cells() != last_picture_.cells())
    std::tie(last_picture_, changed_at_) = std::pair(picture, odometry);
  const Rigid2 since = changed_at_.inverse() * odometry;
  return since.translation().norm() + std::abs(since.angle()) > kNoticeable
             ? "stay the same while the wheels turn"
             : nullptr;
}

void GroundCamera::take_waiting(Sensing& sensing, const Inbox& inbox) {
  const std::optional<Rigid2> odometry = inbox.odometry_when(waiting_->time);
  if (!odometry) {
    complaint_ = "The ground camera's pictures come, but no odometry for their stamps.";
    if (std::abs(waiting_->time - sensing.ranges.stamp) > kSecond) waiting_.reset();
    return;
  }
  const auto [time, frame, camera, picture] = *std::exchange(waiting_, std::nullopt);
  const std::optional<Rigid3> mount = inbox.above_floor(frame);
  if (!mount) {
    complaint_ = fmt::format("tf does not say where {} is on {}.", excerpt(frame),
                             excerpt(inbox.base_frame()));
  } else if (const char* misplaced = fault_of_mount(*mount, camera)) {
    complaint_ = fmt::format("{} {}.", excerpt(frame), misplaced);
  } else if (const char* fault = fault_of(picture, *odometry)) {
    complaint_ = fmt::format("The ground camera's pictures {}.", fault);
  } else {
    const Rigid3 moved = to_rigid3(sensing.scan.odometry.value_or(Rigid2()).inverse() * *odometry);
    sensing.ground = obstacle_map(network_.label(picture), camera, moved * *mount);
    last_used_ = time;
    complaint_ = "The ground camera's pictures have stopped, or lag by a second.";
  }
}

bool GroundCamera::complete(Sensing& sensing, const Inbox& inbox) {
  if (!waiting_) waiting_ = feed_.colour();
  if (waiting_) {
    take_waiting(sensing, inbox);
  } else if (!feed_.complaint().empty()) {
    complaint_ = feed_.complaint();
  }
  const bool can_see = last_used_ && sensing.ranges.stamp - *last_used_ < kSecond;
  if (!sensing.hint) sensing.hint = hint_;
  hint_ = can_see ? std::nullopt : sensing.hint;
  return can_see;
}

}  // namespace onplan::ros2
