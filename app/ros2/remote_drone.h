// A drone that is reached through ROS 2. Its `StationKeeper` runs in a thread of its own, at the
// pace of its odometry, so it goes on flying whatever holds up the robot.
#pragma once

#include <deque>
#include <mutex>
#include <thread>

#include "capture/bag/frame_tree.h"
#include "core/trajectory.h"
#include "robot/air/station_keeper.h"
#include "ros2/bridge.h"
#include "ros2/camera_feed.h"

namespace onplan::ros2 {

class RemoteDrone : public AirLink {
 public:
  RemoteDrone(const BridgeOptions& options, const EscortOptions& escort);
  /// One that is still up is told to land where it is.
  ~RemoteDrone() override;
  RemoteDrone(const RemoteDrone&) = delete;
  RemoteDrone& operator=(const RemoteDrone&) = delete;

  void tell(const Beacon& beacon) override;
  std::vector<AirReport> hear() override;

  /// Why it has not taken off, as a sentence, or nothing.
  std::string complaint() const;

 private:
  void cycle();
  void wait_for_odometry();
  std::optional<AirSensing> sense();
  std::optional<Rigid3> pose_of_camera(const std::string& frame, Nanoseconds time);
  std::string what_is_lacking() const;
  void command(const AirCommand& wanted, double heading);

  Node node_;
  Reader<nav_msgs_msg_dds__Odometry_> odometry_;
  Reader<Transforms> static_transforms_;
  CameraFeed below_;
  CameraFeed ahead_;
  Writer<geometry_msgs_msg_dds__Twist_> velocities_;
  Writer<std_msgs_msg_dds__Empty_> take_offs_;
  Writer<std_msgs_msg_dds__Empty_> landings_;
  StationKeeper keeper_;
  FrameTree mounts_;
  std::string body_frame_;
  std::string unmounted_frame_;
  std::deque<TimedPose> track_;
  bool is_up_ = false;
  bool is_landing_ = false;
  bool is_steered_down_ = false;  // By the keeper, which then goes on reporting.
  std::chrono::steady_clock::time_point sensed_;

  mutable std::mutex mutex_;  // For the next three.
  std::optional<Beacon> beacon_;
  std::vector<AirReport> reports_;
  std::string complaint_;
  std::jthread thread_;
};

}  // namespace onplan::ros2
