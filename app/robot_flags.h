// What `locate` and `mission` share: the flags of ROS 2, and a stop on Ctrl-C.
#pragma once

#include "commands.h"
#include "ros2/bridge.h"

namespace onplan {

/// Returns `--ros2`, which the others need.
CLI::Option* add_ros2_flags(CLI::App& command, bool& is_live, ros2::BridgeOptions& options);

std::unique_ptr<ros2::Bridge> connect(const Plan& plan, const Chart& chart,
                                      ros2::BridgeOptions bridge, const SurveyOptions& options);

/// From now on, the first Ctrl-C, Ctrl-Z, SIGTERM or SIGHUP only sets `is_interrupted`.
void catch_interruption();
bool is_interrupted();

}  // namespace onplan
