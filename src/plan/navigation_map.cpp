#include "plan/navigation_map.h"

#include <fmt/core.h>

#include "onplan/error.h"

namespace onplan {

Box2 sheet_for(const Storey& storey, const Plan& plan, double resolution) {
  constexpr double kMargin = 1;  // Metres.
  constexpr double kMostCells = 2e8;
  Box2 sheet;
  for (const Storey& each :
       plan.form == PlanForm::kModel ? std::span(plan.storeys) : std::span(&storey, 1)) {
    for (const Element& element : each.elements) sheet.extend(bounds_of(element.outline));
  }
  if (sheet.isEmpty()) sheet = bounds_of(storey.faces.points());
  sheet = {sheet.min().array() - kMargin, sheet.max().array() + kMargin};
  if (sheet.volume() / square(resolution) <= kMostCells) return sheet;
  throw InputError(
      plan.files.front(), "",
      fmt::format("a map of its {:.0f} by {:.0f} m would have more than 200 million cells",
                  sheet.sizes().x(), sheet.sizes().y()),
      "Check its scale, or give a coarser --map-resolution");
}

namespace {

OccupancyMap storey_map(const Storey& storey, const Region& hazards, const Box2& sheet,
                        double resolution) {
  auto ground = Raster<Ground>::covering(sheet, resolution, Ground::kOutside);
  for (int y = 0; y < ground.grid.height(); ++y) {
    for (int x = 0; x < ground.grid.width(); ++x) {
      if (!storey.is_outside(ground.frame.centre({x, y}))) ground.grid(x, y) = Ground::kFloor;
    }
  }
  paint(hazards, Ground::kWall, ground);
  paint_obstacles(storey.elements, ground);
  constexpr std::array kStates{Occupancy::kUnknown, Occupancy::kFree, Occupancy::kOccupied};
  return {ground.grid.map([&](Ground cell) { return kStates[static_cast<size_t>(cell)]; }),
          ground.frame};
}

}  // namespace

OccupancyMap navigation_map(const Storey& storey, const Box2& sheet, double resolution) {
  return storey_map(storey, storey.hazards, sheet, resolution);
}

OccupancyMap laser_map(const Storey& storey, const Box2& sheet, double resolution) {
  return storey_map(storey, {}, sheet, resolution);
}

}  // namespace onplan
