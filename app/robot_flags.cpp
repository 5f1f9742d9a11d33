#include "robot_flags.h"

#include <atomic>
#include <csignal>

namespace onplan {
namespace {

std::atomic<bool> interrupted = false;

}  // namespace

CLI::Option* add_ros2_flags(CLI::App& command, bool& is_live, ros2::BridgeOptions& options) {
  const std::string group = "ROS 2";
  CLI::Option* const live =
      command.add_flag("--ros2", is_live, "Work with a real robot, in the domain ROS_DOMAIN_ID")
          ->group(group);
  command
      .add_option("--interface", options.interface,
                  "The network to reach it by, such as wlan0 (default this machine only)")
      ->type_name("NAME")
      ->group(group)
      ->needs(live);
  command.add_option("--namespace", options.name_space, "That of its topics, other than tf")
      ->type_name("NAME")
      ->group(group)
      ->needs(live);
  return live;
}

std::unique_ptr<ros2::Bridge> connect(const Plan& plan, const Chart& chart,
                                      ros2::BridgeOptions bridge, const SurveyOptions& options) {
  if (options.odometry_topic == "none")
    throw InputError("", "--odometry-topic", "a live robot needs odometry",
                     "Leave the flag out, or name a topic");
  bridge.scan_topic = options.scan_topic;
  bridge.odometry_topic = options.odometry_topic;
  bridge.flip_laser = options.flip_laser;
  return ros2::connect(plan, chart, bridge);
}

void catch_interruption() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGTSTP}) sigaction(signal, &action, nullptr);
}

bool is_interrupted() { return interrupted; }

}  // namespace onplan
