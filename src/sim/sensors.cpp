#include "sim/sensors.h"

namespace onplan {

Wheels::Wheels(double error, Random& random)
    : error_(error),
      distance_factor_(1 + random.normal(error)),
      turn_factor_(1 + random.normal(error)),
      turn_per_metre_(random.normal(error / 2)) {}

Rigid2 Wheels::count(const Rigid2& step, Random& random) const {
  const double distance = step.translation().norm();
  const double slip = error_ / 2 * std::sqrt(distance + std::abs(step.angle()));
  const Vec2 slid{random.normal(slip), random.normal(slip / 2)};
  const double turn =
      turn_factor_ * step.angle() + turn_per_metre_ * distance + random.normal(slip);
  return {distance_factor_ * step.translation() + slid, turn};
}

RangeScan take_scan(const Scene& scene, std::span<const Person> people, const Rigid2& base,
                    double bias, const SimOptions& options, Exposure* exposure, Random& random) {
  RangeScan scan{.first_angle = -options.field_of_view / 2,
                 .angle_step = options.field_of_view / (options.beams - 1),
                 .min_range = 0.05F,
                 .max_range = static_cast<float>(options.range)};
  const Vec3 laser = to_rigid3(base) * options.laser_position;
  for (int beam = 0; beam < options.beams; ++beam) {
    const Vec2 direction = base.rotate(unit_vector(scan.first_angle + beam * scan.angle_step));
    const Echo echo = scene.cast(laser, {direction.x(), direction.y(), 0}, people);
    const double range = echo.range + bias + random.normal(options.range_noise);
    const bool returns = !random.chance(options.dropout) && range <= options.range;
    scan.ranges.push_back(returns ? static_cast<float>(range)
                                  : std::numeric_limits<float>::infinity());
    if (returns && exposure != nullptr)
      exposure->add(laser.head<2>(), laser.head<2>() + echo.range * direction, echo.part);
  }
  return scan;
}

}  // namespace onplan
