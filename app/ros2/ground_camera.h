// A camera that looks down ahead of the robot, for what lies below its laser.
#pragma once

#include "ros2/camera_feed.h"
#include "ros2/inbox.h"

namespace onplan::ros2 {

class GroundCamera {
 public:
  GroundCamera(const Node& node, const std::filesystem::path& weights)
      : feed_(node, "ground"), network_(weights) {}

  /// Adds what the newest picture shows. False, with a complaint, if the robot would drive blind.
  bool complete(Sensing& sensing, const Inbox& inbox);

  const std::string& complaint() const { return complaint_; }

 private:
  CameraFeed feed_;
  GroundNetwork network_;
  std::optional<Nanoseconds> last_used_;
  std::string complaint_;
};

}  // namespace onplan::ros2
