// Follows a route by pure pursuit (Coulter, 1992), and tells when a new one is needed.
#pragma once

#include "core/polyline.h"
#include "robot/obstacles.h"
#include "robot/robot.h"

namespace onplan {

/// Metres that a route keeps from everything, beyond the robot's radius.
inline constexpr double kRouteMargin = 0.06;

class Pilot {
 public:
  explicit Pilot(const Body& body) : body_(body) {}

  void follow(const Polyline& route, Nanoseconds time);
  void stop() { points_.clear(); }

  /// None if there is no route, or the robot is at its end, or it is blocked. If the robot did not
  /// move when told to, what held it is added to the obstacles.
  std::optional<Velocity> steer(const Rigid2& pose, Nanoseconds time, Obstacles& obstacles);

 private:
  bool is_blocked(const Rigid2& pose, const Obstacles& obstacles) const;

  Body body_;
  Polyline points_;  // Close together, and the end first.
  Nanoseconds planned_at_ = 0;
  Nanoseconds advanced_at_ = 0;
  Nanoseconds steered_at_ = 0;
  bool was_pushing_ = false;
};

}  // namespace onplan
