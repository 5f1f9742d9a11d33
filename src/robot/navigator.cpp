#include "robot/navigator.h"

namespace onplan {

Navigator::Navigator(const OccupancyMap& map, const Body& body, RoutePlanner planner,
                     std::uint64_t seed)
    : body_(body),
      planner_(planner),
      random_(seed),
      planned_{
          map.grid.map([](Occupancy cell) -> std::uint8_t { return cell != Occupancy::kFree; }),
          map.frame},
      driven_over_(map.grid.width(), map.grid.height()),
      pilot_(body) {}

void Navigator::observe(const Look& look, const Rigid2& plan_from_base) {
  const Segment step{pose_.translation(), plan_from_base.translation()};
  for (const Vec2& point :
       step.length() < 0.5 ? step.samples(planned_.frame.resolution / 2) : Polyline()) {
    if (const Cell cell = planned_.frame.cell_at(point); driven_over_.contains(cell))
      driven_over_[cell] = 1;
  }
  pose_ = plan_from_base;
  time_ = look.time;
  obstacles_.add(look, pose_);
}

bool Navigator::plan(const Planner& planner) {
  Raster<std::uint8_t> blocked = planned_;
  obstacles_.draw(blocked);
  Clearance clearance = clearance_of(blocked);
  // A tight gap that the robot came through must still count as a way back.
  const auto wanted = static_cast<float>(body_.radius + kRouteMargin + 0.001);
  for (size_t i = 0; i < driven_over_.cells().size(); ++i) {
    float& room = clearance.grid.cells()[i];
    if (driven_over_.cells()[i] != 0 && room > body_.radius - kRouteMargin / 2)
      room = std::max(room, wanted);
  }
  route_ =
      planner(clearance, pose_.translation(), body_.radius + kRouteMargin).value_or(Polyline());
  // The search of the grid has chosen the goal, and its route stands if the tree finds none.
  if (planner_ == RoutePlanner::kRrtStar && route_.size() > 1)
    route_ = rrt_star_route(clearance, route_.front(), route_.back(), body_.radius + kRouteMargin,
                            random_)
                 .value_or(route_);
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
