// One way to lay a capture on a plan, and what follows from it.
#pragma once

#include "core/trajectory.h"
#include "slam/evidence.h"

namespace onplan {

struct Placement {
  size_t storey = 0;
  double scale = 1;           ///< The plan's units to one of the capture's.
  std::vector<Rigid2> poses;  ///< Of the pieces, on the plan shrunk by `scale`.
  /// A bare path may have been levelled upside down. Its pieces are then seen from below.
  bool turned_over = false;

  Similarity2 plan_from_piece(size_t piece) const {
    return {{scale * poses[piece].translation(), poses[piece].angle()}, scale, turned_over};
  }
};

/// With no bending.
Placement rigid_placement(const Evidence& evidence, size_t storey,
                          const Similarity2& plan_from_capture);

/// The single similarity that comes closest to the placement, over the surfaces seen.
Similarity2 plan_from_capture(const Evidence& evidence, const Placement& placement,
                              bool free_scale);

/// The middle of the surfaces seen, on the plan.
Vec2 placed_centre(const Evidence& evidence, const Placement& placement);

/// The root mean square distance, in the capture's unit, between where the two put the surfaces.
/// For a bare path, in metres between its points.
double distance_between(const Evidence& evidence, const Placement& a, const Placement& b);

/// How the placement moves the neighbourhood of a point: a blend of the nearest pieces' motions.
Similarity2 bend_at(const Evidence& evidence, const Placement& placement, const Vec2& in_capture);

/// The path in the plan's frame, with no jumps from piece to piece.
Trajectory placed_path(const Evidence& evidence, const Placement& placement);

/// What was seen, upright in the plan's frame.
OccupancyMap placed_map(const Evidence& evidence, const Placement& placement);

}  // namespace onplan
