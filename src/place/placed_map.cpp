// What a capture saw, drawn on the plan: from its beams, from its cells, or as a bare trail.
#include <algorithm>
#include <utility>

#include "core/parallel.h"
#include "core/region.h"
#include "place/placement.h"
#include "slam/occupancy.h"

namespace onplan {
namespace {

OccupancyMap redraw_beams(const Evidence& evidence, const Placement& placement) {
  std::vector<PosedSweeps> sweeps;
  for (size_t i = 0; i < evidence.pieces.size(); ++i)
    sweeps.push_back({placement.poses[i], evidence.pieces[i].sweeps});
  OccupancyMap map = draw_occupancy(sweeps, evidence.map.frame.resolution);
  map.frame = {placement.scale * map.frame.resolution,
               {placement.scale * map.frame.world_from_grid.translation(), 0}};
  return map;
}

// The corners of the blocks of a grid in which anything is known.
std::vector<Cell> known_blocks(const Grid<Occupancy>& grid, int size) {
  Mask known(grid.width() / size + 1, grid.height() / size + 1);
  std::vector<Cell> corners;
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      if (grid(x, y) != Occupancy::kUnknown && std::exchange(known(x / size, y / size), 1) == 0)
        corners.emplace_back(x - x % size, y - y % size);
    }
  }
  return corners;
}

// Moves the cells a block at a time. Four samples of each leave no holes where the map is
// stretched.
OccupancyMap warp_cells(const Evidence& evidence, const Placement& placement) {
  constexpr double kBlock = 0.4;  // Metres over which the bend is taken to be the same.
  const Grid<Occupancy>& grid = evidence.map.grid;
  const GridFrame& frame = evidence.map.frame;
  const int size = std::clamp(static_cast<int>(kBlock / frame.resolution), 8, 64);
  const std::vector<Cell> corners = known_blocks(grid, size);
  const auto middle_of = [&](size_t block) {
    return frame.centre(corners[block].array() + size / 2);
  };
  std::vector<Similarity2> bends(corners.size());
  parallel_for(bends.size(),
               [&](size_t i) { bends[i] = bend_at(evidence, placement, middle_of(i)); });
  Box2 bounds;
  for (size_t i = 0; i < bends.size(); ++i) bounds.extend(bends[i] * middle_of(i));
  const double resolution = placement.scale * frame.resolution;
  auto map = OccupancyMap::covering(
      {bounds.min().array() - size * resolution, bounds.max().array() + size * resolution},
      resolution, Occupancy::kUnknown);
  for (size_t i = 0; i < bends.size(); ++i) {
    const Vec2 start =
        map.frame.to_cells(bends[i] * frame.to_world(corners[i].cast<double>().array() + 0.25));
    const Vec2 step = (bends[i].rigid * frame.world_from_grid).rotate({0.5, 0});
    for (int y = 0; y < 2 * size; ++y) {
      for (int x = 0; x < 2 * size; ++x) {
        Occupancy& cell = map.grid[floor_cell(start + x * step + y * left_of(step))];
        cell = std::max(cell, grid.value_or(corners[i] + Cell(x / 2, y / 2), {}));
      }
    }
  }
  return map;
}

// Only the strip that the walker took is known to be free.
OccupancyMap draw_trail(const Evidence& evidence, const Placement& placement) {
  constexpr double kCell = 0.05;  // Metres.
  constexpr double kWidth = 0.4;
  std::vector<Polyline> lines;
  Box2 bounds;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    const Vec2 point = placement.plan_from_piece(i).rigid.translation();
    if (i == 0 || evidence.pieces[i].stride.isZero(0)) lines.emplace_back();
    lines.back().push_back(point);
    bounds.extend(point);
  }
  std::erase_if(lines, [](const Polyline& line) { return line.size() < 2; });
  auto map = OccupancyMap::covering({bounds.min().array() - kWidth, bounds.max().array() + kWidth},
                                    std::max(kCell, bounds.sizes().maxCoeff() / 4000),
                                    Occupancy::kUnknown);
  paint(stroked(lines, kWidth), Occupancy::kFree, map);
  return map;
}

}  // namespace

OccupancyMap placed_map(const Evidence& evidence, const Placement& placement) {
  if (evidence.walk) return draw_trail(evidence, placement);
  return evidence.path.empty() ? warp_cells(evidence, placement)
                               : redraw_beams(evidence, placement);
}

}  // namespace onplan
