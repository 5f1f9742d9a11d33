// Draws what laser beams show into an occupancy grid.
#pragma once

#include "capture/range_scan.h"
#include "core/grid.h"

namespace onplan {

void append(std::vector<Sweep>& sweeps, const Rigid2& sweeps_from_part,
            std::span<const Sweep> part);

/// A cell is occupied if a fair share of the sweeps that reached it ended in it, so that things
/// that passed by leave no trace.
OccupancyMap draw_occupancy(std::span<const Sweep> sweeps, double resolution);

struct PosedSweeps {
  Rigid2 map_from_sweeps;
  std::span<const Sweep> sweeps;
};

/// The same for sweeps that lie in frames of their own, with no copy of them.
OccupancyMap draw_occupancy(std::span<const PosedSweeps> parts, double resolution);

/// Frees the unknown cells among the seeds, and those up to `steps` from them round any obstacle.
void spread_free_space(const Mask& seeds, int steps, Grid<Occupancy>& grid);

/// A lattice of the points that are free with at least `clearance` of free space all round.
std::vector<Vec2> open_points(const OccupancyMap& map, double spacing, double clearance);

}  // namespace onplan
