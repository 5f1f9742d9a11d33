// Compares a located capture with its storey, element by element.
#pragma once

#include "core/feedback.h"
#include "inspect/deviation.h"
#include "place/placement.h"
#include "plan/storey.h"

namespace onplan {

/// One spot, in the evidence's frame and on the plan.
struct Anchor {
  Vec2 in_capture{0, 0};
  Vec2 on_plan{0, 0};
};

struct InspectOptions {
  double tolerance = 0.03;  ///< Metres beyond which an element is moved.
  bool is_model = false;    ///< Its elements are the designer's, and not pieces read off a drawing.
  bool free_scale = false;  ///< The capture's scale is one of the unknowns.
  /// Whether the capture states its size. If so, an error in it counts in the discrepancy.
  bool has_size = true;
  std::vector<Anchor> anchors;  ///< None, or two or more.
};

struct Inspection {
  Placement placement;  ///< Solved again, with every element free to be where it is.
  OccupancyMap map;     ///< What was seen, under that placement.
  std::vector<Deviation> deviations;
  std::vector<RoomSize> rooms;
  Discrepancy discrepancy;
  double floor_seen = 0;  ///< Shares of the floor's area and of the walls' length.
  double walls_seen = 0;
  /// Metres: the smallest offset that shows as a fault in a well-seen wall. None if none was seen.
  std::optional<double> resolves;
};

Inspection inspect(const Storey& storey, const Evidence& evidence, const Placement& placement,
                   const InspectOptions& options, Warnings& warnings);

/// A bare path sees nothing, but a wall that it runs squarely through is not there. `spread` is the
/// metres by which it may be misplaced.
Inspection inspect_passage(const Storey& storey, const Evidence& evidence,
                           const Placement& placement, double spread);

/// Adds what another part of the capture tells of the same storey.
void add_part(const Storey& storey, const Inspection& part, Inspection& whole);

}  // namespace onplan
