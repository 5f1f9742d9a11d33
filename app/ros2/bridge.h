// A robot that is reached through ROS 2. The bridge also stands in for AMCL and the map server.
#pragma once

#include "arm/description.h"
#include "robot/air/aircraft.h"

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
  std::vector<std::string> team;  ///< The names of all its robots.
  double radius = 0;              ///< The robot's.
  bool watches_ground = false;
  std::filesystem::path ground_weights;  ///< The shipped ones if empty.
  std::optional<EscortOptions> escort;
  std::optional<ArmDescription> arm;
};

class Bridge : public Robot {
 public:
  /// Why the last wait for a scan gave none, as a sentence. If it gave one, what a
  /// drone or an arm lacks, or nothing.
  virtual std::string complaint() const = 0;
};

/// The plan and the chart must outlive it. Raises an error if onplan was built without ROS 2.
std::unique_ptr<Bridge> connect(const Plan& plan, const Chart& chart, const BridgeOptions& options);

}  // namespace onplan::ros2
