#include "report/pictures.h"

#include "core/picture.h"

namespace onplan {
namespace {

// web/report.css repeats these colours in its legend.
constexpr Rgba kClear{0, 0, 0, 0};
constexpr Rgba kFloor{255, 255, 255, 255};
constexpr Rgba kWall{45, 52, 64, 255};
constexpr Rgba kSeenFree{86, 160, 230, 48};
constexpr Rgba kOnPlan{0, 158, 115, 255};
constexpr Rgba kOffPlan{230, 110, 0, 255};
constexpr Rgba kUnknown{226, 229, 234, 255};
constexpr Rgba kPath{37, 99, 235, 255};

// Shrinks the picture to a size that browsers and mail take. Later colours win, so lines survive.
PlacedPicture encode(const Grid<std::uint8_t>& colours, const GridFrame& frame,
                     std::initializer_list<Rgba> palette) {
  constexpr int kLongestSide = 4096;
  const int step = 1 + (std::max(colours.width(), colours.height()) - 1) / kLongestSide;
  Grid<std::uint8_t> small((colours.width() + step - 1) / step,
                           (colours.height() + step - 1) / step);
  for (int y = 0; y < colours.height(); ++y) {
    for (int x = 0; x < colours.width(); ++x) {
      small(x / step, y / step) = std::max(small(x / step, y / step), colours(x, y));
    }
  }
  return {encode_png(small, palette),
          {step * frame.resolution, frame.world_from_grid},
          {small.width(), small.height()}};
}

template <typename Enum>
Grid<std::uint8_t> as_numbers(const Grid<Enum>& grid) {
  return grid.map([](Enum value) { return static_cast<std::uint8_t>(value); });
}

}  // namespace

PlacedPicture draw_storey(const Storey& storey) {
  return encode(as_numbers(storey.ground.grid), storey.ground.frame, {kClear, kFloor, kWall});
}

PlacedPicture draw_floor(const Storey& storey) {
  return encode(as_numbers(storey.ground.grid), storey.ground.frame, {kClear, kFloor, kFloor});
}

PlacedPicture draw_seen(const OccupancyMap& seen, const Storey& storey) {
  constexpr double kOnPlanWithin = 0.15;  // Metres.
  Grid<std::uint8_t> colours = as_numbers(seen.grid);
  for (int y = 0; y < colours.height(); ++y) {
    for (int x = 0; x < colours.width(); ++x) {
      if (seen.grid(x, y) != Occupancy::kOccupied) continue;
      colours(x, y) +=
          storey.faces.nearest({seen.frame.centre({x, y}), {0, 0}}, kOnPlanWithin) != nullptr;
    }
  }
  return encode(colours, seen.frame, {kClear, kSeenFree, kOffPlan, kOnPlan});
}

std::string draw_preview(const OccupancyMap& map, const Trajectory& path) {
  Grid<std::uint8_t> colours = as_numbers(map.grid);
  for (size_t i = 1; i < path.size(); ++i) {
    const Vec2 from = map.frame.to_cells(path[i - 1].pose.translation().head<2>());
    const Vec2 step = map.frame.to_cells(path[i].pose.translation().head<2>()) - from;
    walk_ray(from, step.normalized(), step.norm(), [&](const Cell& cell, double /*distance*/) {
      if (colours.contains(cell)) colours[cell] = 3;
      return true;
    });
  }
  return encode(colours, map.frame, {kUnknown, kFloor, kWall, kPath}).png;
}

}  // namespace onplan
