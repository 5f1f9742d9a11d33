// People who walk about wherever a simulated robot is. They go round it, but only just.
#pragma once

#include "robot/routes.h"
#include "sim/scene.h"

namespace onplan {

class Crowd {
 public:
  static constexpr double kPersonRadius = 0.22;  ///< Metres.

  explicit Crowd(int count) : people_(count, {Rigid2(1e9, 1e9, 0)}) {}

  /// One who has gone far comes back from elsewhere.
  void walk(double seconds, const Clearance& clearance, const Vec2& robot, double robot_radius,
            Random& random);

  std::span<const Person> people() const { return people_; }

 private:
  std::vector<Person> people_;
  double time_ = 0;
};

}  // namespace onplan
