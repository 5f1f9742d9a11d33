// An arm that is reached through the usual controllers of ros2_control.
#pragma once

#include <chrono>

#include "arm/arm.h"
#include "ros2/camera_feed.h"

namespace onplan::ros2 {

class RemoteArm : public Arm {
 public:
  RemoteArm(const Node& node, ArmDescription arm);

  /// Takes what has come. It must be called often.
  void collect();

  const ArmDescription& description() const override { return arm_; }
  std::optional<ArmState> state() override;
  void move(const ArmMotion& motion) override;
  void grip(double opening) override;
  std::optional<DepthPicture> photograph() override;

  /// What it lacks, as a sentence, or nothing.
  std::string complaint() const;

 private:
  using Moment = std::chrono::steady_clock::time_point;

  std::optional<double> fresh_position(const std::string& joint) const;

  ArmDescription arm_;
  std::string states_topic_;
  Reader<sensor_msgs_msg_dds__JointState_> states_;
  Writer<trajectory_msgs_msg_dds__JointTrajectory_> motions_;
  Writer<trajectory_msgs_msg_dds__JointTrajectory_> grips_;
  CameraFeed camera_;
  std::map<std::string, std::pair<double, Moment>> positions_;
  std::optional<DepthPicture> picture_;
  Moment pictured_;
};

}  // namespace onplan::ros2
