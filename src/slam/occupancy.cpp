#include "slam/occupancy.h"

#include "core/morphology.h"
#include "core/parallel.h"

namespace onplan {
namespace {

struct Tally {
  std::uint16_t hits = 0;
  std::uint16_t passes = 0;
  std::uint32_t last_sweep = 0;  // Each sweep has one vote in a cell.

  void vote(std::uint32_t sweep, bool hit) {
    if (last_sweep == sweep || hits + passes == 0xFFFF) return;
    last_sweep = sweep;
    ++(hit ? hits : passes);
  }

  void add(const Tally& other) {
    hits += other.hits;
    passes += other.passes;
    last_sweep |= other.last_sweep;
  }
};

using PosedSweep = std::pair<const Rigid2*, const Sweep*>;

Sweep moved_by(const Rigid2& pose, Sweep sweep) {
  sweep.origin = pose * sweep.origin;
  for (Vec2& hit : sweep.hits) hit = pose * hit;
  return sweep;
}

Box2 bounds_of_sweeps(std::span<const PosedSweep> sweeps) {
  Box2 bounds;
  for (const auto& [pose, sweep] : sweeps) {
    bounds.extend(*pose * sweep->origin);
    for (const Vec2& hit : sweep->hits) bounds.extend(*pose * hit);
  }
  return sweeps.empty() ? Box2(Vec2(0, 0)) : bounds;
}

void count_votes(std::span<const PosedSweep> sweeps, Raster<Tally>& tallies) {
  constexpr double kCellsSparedBeforeHit = 1.5;
  std::uint32_t number = 0;
  for (const auto& [pose, own] : sweeps) {
    const Sweep sweep = moved_by(*pose, *own);
    ++number;
    for (const Vec2& hit : sweep.hits) tallies.grid[tallies.frame.cell_at(hit)].vote(number, true);
    const Vec2 start = tallies.frame.to_cells(sweep.origin);
    for (const Vec2& hit : sweep.hits) {
      const Vec2 beam = (hit - sweep.origin) / tallies.frame.resolution;
      walk_ray(start, beam.normalized(), beam.norm() - kCellsSparedBeforeHit,
               [&](const Cell& cell, double /*distance*/) {
                 tallies.grid[cell].vote(number, false);
                 return true;
               });
    }
  }
}

}  // namespace

void append(std::vector<Sweep>& sweeps, const Rigid2& sweeps_from_part,
            std::span<const Sweep> part) {
  for (const Sweep& sweep : part) sweeps.push_back(moved_by(sweeps_from_part, sweep));
}

OccupancyMap draw_occupancy(std::span<const Sweep> sweeps, double resolution) {
  const PosedSweeps whole{Rigid2(), sweeps};
  return draw_occupancy(std::span(&whole, 1), resolution);
}

OccupancyMap draw_occupancy(std::span<const PosedSweeps> parts, double resolution) {
  // Beams that graze a wall pass through its cells, so a wall gets far less than all of the votes.
  constexpr double kOccupiedShare = 0.25;
  constexpr double kMostCells = 6e7;  // A site of more than 15 hectares gets larger cells.
  std::vector<PosedSweep> all;
  for (const PosedSweeps& part : parts) {
    for (const Sweep& sweep : part.sweeps) all.emplace_back(&part.map_from_sweeps, &sweep);
  }
  const std::span<const PosedSweep> sweeps = all;
  const Box2 bounds = bounds_of_sweeps(sweeps);
  resolution = std::max(resolution, std::sqrt(bounds.volume() / kMostCells));
  auto tallies = Raster<Tally>::covering(
      {bounds.min().array() - 4 * resolution, bounds.max().array() + 4 * resolution}, resolution,
      {});
  // The later half is counted on another core, where a second grid costs little and no count can
  // overflow. The sums are the same.
  const bool is_shared =
      sweeps.size() > 100 && sweeps.size() < 0xFFFF && tallies.grid.cells().size() < 4'000'000;
  if (is_shared) {
    Raster<Tally> later = tallies;
    const size_t half = sweeps.size() / 2;
    parallel_for(2, [&](size_t part) {
      part == 0 ? count_votes(sweeps.first(half), tallies)
                : count_votes(sweeps.subspan(half), later);
    });
    for (size_t i = 0; Tally & tally : tallies.grid.cells()) tally.add(later.grid.cells()[i++]);
  } else {
    count_votes(sweeps, tallies);
  }
  const auto judge = [](const Tally& tally) {
    if (tally.last_sweep == 0) return Occupancy::kUnknown;
    return tally.hits > kOccupiedShare * (tally.hits + tally.passes) ? Occupancy::kOccupied
                                                                     : Occupancy::kFree;
  };
  return {tallies.grid.map(judge), tallies.frame};
}

void spread_free_space(const Mask& seeds, int steps, Grid<Occupancy>& grid) {
  std::vector<Cell> front;
  const auto reach = [&](const Cell& cell, std::vector<Cell>& reached) {
    if (grid.value_or(cell, Occupancy::kOccupied) != Occupancy::kUnknown) return;
    grid[cell] = Occupancy::kFree;
    reached.push_back(cell);
  };
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      if (seeds(x, y) == 0 || grid(x, y) == Occupancy::kOccupied) continue;
      grid(x, y) = Occupancy::kFree;
      front.emplace_back(x, y);
    }
  }
  for (; steps > 0; --steps) {
    std::vector<Cell> next;
    for (const Cell& cell : front) {
      for (const Cell& way : {Cell(1, 0), Cell(0, 1), Cell(-1, 0), Cell(0, -1)})
        reach(cell + way, next);
    }
    front = std::move(next);
  }
}

std::vector<Vec2> open_points(const OccupancyMap& map, double spacing, double clearance) {
  const double resolution = map.frame.resolution;
  const Grid<float> room = distance_to(
      map.grid.map([](Occupancy cell) -> std::uint8_t { return cell != Occupancy::kFree; }));
  const Cell count = floor_cell(Vec2(room.width(), room.height()) * resolution / spacing);
  std::vector<Vec2> points;
  for (int y = 0; y < count.y(); ++y) {
    for (int x = 0; x < count.x(); ++x) {
      const Vec2 in_cells = Vec2(x + 0.5, y + 0.5) * spacing / resolution;
      if (room[floor_cell(in_cells)] * resolution > clearance) {
        points.push_back(map.frame.to_world(in_cells));
      }
    }
  }
  return points;
}

}  // namespace onplan
