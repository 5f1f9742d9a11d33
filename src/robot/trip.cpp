#include "robot/trip.h"

#include <fmt/core.h>

#include "onplan/error.h"
#include "plan/navigation_map.h"
#include "robot/routes.h"

namespace onplan {
namespace {

std::string as_text(const Vec2& point) {
  return fmt::format("{:.2f}, {:.2f}", point.x(), point.y());
}

void check_stop(const Vec2& stop, const Storey& storey, const Clearance& clearance, double radius) {
  if (storey.is_outside(stop))
    throw InputError("", "", as_text(stop) + " is outside the building",
                     "Choose a point on the floor, in metres of the plan's frame");
  if (const double room = clearance.value_or(stop, 0); room < radius)
    throw InputError("", "",
                     fmt::format("{} is {:.2f} m from an obstacle, and the robot's radius is {} m",
                                 as_text(stop), room, radius),
                     "Choose a point with more room");
}

std::string why_not(const Clearance& clearance, const Vec2& from, const Vec2& to, double radius) {
  constexpr double kSmallest = 0.05;  // Metres.
  const std::string ends = fmt::format("from {} to {}", as_text(from), as_text(to));
  if (!find_route(clearance, from, to, kSmallest))
    return fmt::format("No way leads {} on this storey.", ends);
  double passes = kSmallest;
  for (double fails = radius; fails - passes > 0.01;) {
    const double middle = (passes + fails) / 2;
    (find_route(clearance, from, to, middle) ? passes : fails) = middle;
  }
  return fmt::format("The way {} is too narrow. A radius of {:.2f} m would pass.", ends,
                     std::floor(100 * passes) / 100);
}

}  // namespace

Trip plan_trip(const Plan& plan, size_t storey, const Polyline& stops, double radius) {
  if (!(radius >= 0.05 && radius <= 5))
    throw InputError("", "", fmt::format("a radius of {} is not between 0.05 and 5", radius),
                     "Give metres, such as 0.25");
  const Storey& own = plan.storeys.at(storey);
  const Clearance clearance =
      clearance_of(navigation_map(own, sheet_for(own, plan, kNavigationCell), kNavigationCell));
  for (const Vec2& stop : stops) check_stop(stop, own, clearance, radius);
  Polyline waypoints{stops.at(0)};
  for (size_t i = 1; i < stops.size(); ++i) {
    const std::optional<Polyline> leg = find_route(clearance, stops[i - 1], stops[i], radius);
    if (!leg) return {.reason = why_not(clearance, stops[i - 1], stops[i], radius)};
    waypoints.insert(waypoints.end(), leg->begin() + 1, leg->end());
  }
  return {waypoints, clearance_along(clearance, waypoints)};
}

}  // namespace onplan
