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
  const char* fault_of(const ColourImage& picture, const Rigid2& odometry);
  void take_waiting(Sensing& sensing, const Inbox& inbox);

  CameraFeed feed_;
  GroundNetwork network_;
  std::optional<CameraFeed::Taken<ColourImage>> waiting_;  // For the odometry of its moment.
  std::optional<PoseHint> hint_;                           // Of a scan that had no picture.
  ColourImage last_picture_;
  Rigid2 changed_at_;
  std::optional<Nanoseconds> last_used_;
  std::string complaint_;
};

}  // namespace onplan::ros2
