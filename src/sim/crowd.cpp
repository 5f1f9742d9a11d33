#include "sim/crowd.h"

namespace onplan {

void Crowd::walk(double seconds, const Clearance& clearance, const Vec2& robot, double robot_radius,
                 Random& random) {
  constexpr double kPace = 1.1;     // Metres a second.
  constexpr double kFarthest = 10;  // Metres from the robot.
  constexpr double kNearest = 3;    // Where one may turn up.
  constexpr int kTries = 6;
  time_ += seconds;
  const auto distance = [&](const Rigid2& pose) { return (pose.translation() - robot).norm(); };
  for (Person& person : people_) {
    person.stride = 0.2 * std::sin(6 * time_);
    for (int i = 0; i < kTries; ++i) {
      Rigid2 next = person.pose * Rigid2(0, 0, random.normal(0.03 + 0.35 * i)) *
                    Rigid2(kPace * seconds, 0, 0);
      if (distance(person.pose) > kFarthest) {
        const double range = random.uniform(kNearest, kFarthest);
        next = {robot + range * unit_vector(random.uniform(-kPi, kPi)), 0};
        next = next * Rigid2(0, 0, random.uniform(-kPi, kPi));
      }
      const bool is_polite =
          distance(next) > std::min(robot_radius + kPersonRadius + 0.25, distance(person.pose));
      if (clearance.value_or(next.translation(), 0) < kPersonRadius || !is_polite) continue;
      person.pose = next;
      break;
    }
  }
}

}  // namespace onplan
