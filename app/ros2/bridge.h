// A robot that is reached through ROS 2. The bridge also stands in for AMCL and the map server.
#pragma once

#include "robot/robot.h"

namespace onplan::ros2 {

struct BridgeOptions {
  std::string interface;  ///< Of the network. If empty, all stays on this machine.
  std::string name_space;
  std::string scan_topic;      ///< "scan" if empty.
  std::string odometry_topic;  ///< If empty, tf or else "odom".
  bool flip_laser = false;
  bool drives = false;  ///< Else it does not so much as offer `cmd_vel`.
  bool stamps_commands = false;
  std::vector<std::string> sensors;
};

class Bridge : public Robot {
 public:
  /// Why the last wait for a scan gave none, as a sentence. Empty if it gave one.
  virtual std::string complaint() const = 0;
};

/// The plan and the chart must outlive it. Raises an error if onplan was built without ROS 2.
std::unique_ptr<Bridge> connect(const Plan& plan, const Chart& chart, const BridgeOptions& options);

}  // namespace onplan::ros2
