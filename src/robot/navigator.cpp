#include "robot/navigator.h"

namespace onplan {

Navigator::Navigator(const OccupancyMap& map, const Body& body)
    : body_(body),
      planned_{
          map.grid.map([](Occupancy cell) -> std::uint8_t { return cell != Occupancy::kFree; }),
          map.frame},
      pilot_(body) {}

void Navigator::observe(const Look& look, const Rigid2& plan_from_base) {
  pose_ = plan_from_base;
  time_ = look.time;
  obstacles_.add(look, pose_);
}

bool Navigator::plan(const Planner& planner) {
  Raster<std::uint8_t> blocked = planned_;
  obstacles_.draw(blocked);
  route_ = planner(clearance_of(blocked), pose_.translation(), body_.radius + kRouteMargin)
               .value_or(Polyline());
  if (route_.empty()) {
    pilot_.stop();
  } else {
    pilot_.follow(route_, time_);
  }
  return !route_.empty();
}

double Navigator::share_of_floor(const std::function<bool(const Vec2&)>& holds) const {
  const Clearance clearance = clearance_of(planned_);
  double all = 0;
  double some = 0;
  for (int y = 0; y < clearance.grid.height(); ++y) {
    for (int x = 0; x < clearance.grid.width(); ++x) {
      if (clearance.grid(x, y) < body_.radius) continue;
      all += 1;
      some += holds(clearance.frame.centre({x, y}));
    }
  }
  return some / std::max(all, 1.0);
}

}  // namespace onplan
