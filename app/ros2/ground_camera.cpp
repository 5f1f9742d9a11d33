#include "ros2/ground_camera.h"

#include <fmt/core.h>

#include "core/text.h"

namespace onplan::ros2 {

bool GroundCamera::complete(Sensing& sensing, const Inbox& inbox) {
  constexpr double kLowest = 0.1;  // Metres above the floor.
  const auto taken = feed_.colour();
  const auto mount = taken ? inbox.above_floor(taken->frame) : std::nullopt;
  const auto odometry = taken ? inbox.odometry_when(taken->time) : std::nullopt;
  if (!taken) {
    if (!feed_.complaint().empty()) complaint_ = feed_.complaint();
  } else if (!mount) {
    complaint_ = fmt::format("tf does not say where {} is on {}.", excerpt(taken->frame),
                             excerpt(inbox.base_frame()));
  } else if (mount->translation().z() < kLowest || mount->linear()(2, 1) > -0.3) {
    complaint_ =
        fmt::format("{} is not an upright optical frame above the floor.", excerpt(taken->frame));
  } else if (!odometry) {
    complaint_ = "The ground camera's pictures come, but no odometry for their stamps.";
  } else {
    const Rigid3 moved = to_rigid3(sensing.scan.odometry.value_or(Rigid2()).inverse() * *odometry);
    sensing.ground = obstacle_map(network_.label(taken->picture), taken->camera, moved * *mount);
    last_used_ = taken->time;
    complaint_ = "The ground camera's pictures have stopped, or lag by a second.";
  }
  return last_used_ && sensing.ranges.stamp - *last_used_ < kSecond;
}

}  // namespace onplan::ros2
