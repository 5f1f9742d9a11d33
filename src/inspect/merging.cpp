// One inspection of a storey from those of several parts of a capture.
#include <fmt/core.h>

#include <algorithm>

#include "inspect/inspection.h"
#include "inspect/sightings.h"

namespace onplan {
namespace {

OccupancyMap overlaid(const OccupancyMap& a, const OccupancyMap& b) {
  Box2 bounds;
  for (const OccupancyMap* each : {&a, &b}) {
    bounds.extend(each->frame.to_world({0, 0}));
    bounds.extend(each->frame.centre({each->grid.width(), each->grid.height()}));
  }
  auto both = OccupancyMap::covering(bounds, a.frame.resolution, Occupancy::kUnknown);
  for (int y = 0; y < both.grid.height(); ++y) {
    for (int x = 0; x < both.grid.width(); ++x) {
      const Vec2 point = both.frame.centre({x, y});
      both.grid(x, y) = std::max(a.value_or(point, {}), b.value_or(point, {}));
    }
  }
  return both;
}

}  // namespace

void add_part(const Storey& storey, const Inspection& part, Inspection& whole) {
  for (Deviation deviation : part.deviations) {
    const bool is_extra = deviation.condition == Condition::kExtra;
    const auto same = std::ranges::find_if(whole.deviations, [&](const Deviation& other) {
      return is_extra
                 ? other.condition == Condition::kExtra &&
                       (other.box.pose.translation() - deviation.box.pose.translation()).norm() <
                           0.5
                 : other.id == deviation.id;
    });
    if (same == whole.deviations.end()) {
      if (is_extra) deviation.id += fmt::format(".{}", whole.deviations.size());
      whole.deviations.push_back(std::move(deviation));
    } else if (deviation.seen > same->seen && !is_extra) {
      *same = std::move(deviation);
    }
  }
  whole.resolves = std::max(whole.resolves, part.resolves);
  whole.walls_seen = std::max(whole.walls_seen, part.walls_seen);
  whole.map = overlaid(whole.map, part.map);
  whole.floor_seen = share_of_floor_seen(storey.ground, whole.map);
}

}  // namespace onplan
