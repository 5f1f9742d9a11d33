// Publishes `cmd_vel`. A command that is not renewed in time becomes a stop, whatever holds up the
// program, and so does the end of the program.
#pragma once

#include <chrono>
#include <mutex>
#include <thread>

#include "robot/robot.h"
#include "ros2/node.h"

namespace onplan::ros2 {

class Throttle {
 public:
  Throttle(const Node& node, bool is_stamped);
  ~Throttle();
  Throttle(const Throttle&) = delete;
  Throttle& operator=(const Throttle&) = delete;

  /// `stamp` is now, by the robot's clock.
  void set(const Velocity& velocity, Nanoseconds stamp, const std::string& frame);

 private:
  void publish(const Velocity& velocity) const;

  bool is_stamped_;
  dds_entity_t writer_;
  std::mutex mutex_;
  std::chrono::steady_clock::time_point renewed_;
  Nanoseconds stamp_ = 0;
  std::string frame_;
  std::jthread watchdog_;
};

}  // namespace onplan::ros2
