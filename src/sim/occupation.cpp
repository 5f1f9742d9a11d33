// What a floor in use has beyond a building site: glass that its plan does not mark, and a plan
// that shows only a part of it.
#include <algorithm>

#include "core/quantile.h"
#include "plan/navigation_map.h"
#include "sim/simulation.h"

namespace onplan {

void glaze_walls(const Storey& storey, const SimOptions& options, Site& site) {
  constexpr std::uint64_t kGlazingStream = 4ULL << 32;
  constexpr double kPane = 1.2;  // Metres.
  constexpr double kMullion = 0.06;
  Random random(options.seed + kGlazingStream);
  for (size_t i = 0; i < storey.elements.size(); ++i) {
    Element& wall = site.parts[i].element;
    if (!wall.is_wall() || wall.glass || site.parts[i].missing || !random.chance(options.glass))
      continue;
    wall.glass = true;
    const Region outline = wall.outline;
    const auto [pose, size] = rectangle_round(outline);
    for (const Vec2& spot : Segment{{-size.x() / 2, 0}, {size.x() / 2, 0}}.samples(kPane)) {
      const Rectangle mullion{pose * Rigid2(spot, 0), {kMullion, kMullion}};
      if (contains(outline, pose * spot))
        site.parts.push_back({Part::kClutter, {.outline = {mullion.ring()}}});
    }
  }
}

OccupancyMap partial_plan(const Plan& plan, const Trajectory& walk, const SimOptions& options) {
  const Storey& storey = storey_for(plan, options);
  OccupancyMap map = laser_map(storey, sheet_for(storey, plan, kNavigationCell), kNavigationCell);
  Box2 bounds;
  for (const TimedPose& each : walk) bounds.extend(each.pose.translation().head<2>());
  const int axis = bounds.sizes().x() > bounds.sizes().y() ? 0 : 1;
  std::vector<double> places;
  for (const TimedPose& each : walk) places.push_back(each.pose.translation()[axis]);
  const double edge = quantile_of(places, 1 - options.off_plan);
  for (int y = 0; y < map.grid.height(); ++y) {
    for (int x = 0; x < map.grid.width(); ++x) {
      if (map.frame.centre({x, y})[axis] > edge) map.grid(x, y) = Occupancy::kUnknown;
    }
  }
  return map;
}

}  // namespace onplan
