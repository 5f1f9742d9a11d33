// How well a placement agrees with the plan. The plan is not the truth: a surface that it lacks
// may be clutter and costs little, while seeing through one of its walls costs much.
#pragma once

#include "place/options.h"
#include "place/placement.h"
#include "plan/plan.h"

namespace onplan {

/// In metres of wall.
struct Fit {
  double seen = 0;
  double supported = 0;   ///< Seen where the plan has a wall that faces the same way.
  double crossed = 0;     ///< Of the plan, standing in space that was seen free.
  double near_walls = 0;  ///< As `supported`, but as loosely as a sketch is drawn.
  double hold = 0;        ///< The support in the direction that has least, as along a corridor.
  double off_plan = 0;    ///< Seen beyond the building, which counts neither way.
  double astray = 0;      ///< Seen by pieces that contradict the plan more than they agree.

  double walked = 0;  ///< Metres of a bare path, which has no other lengths.
  /// What each small patch of the capture adds to the merit. Its points share their fate, so the
  /// patch and not the point is the unit of evidence. The same patches for every placement.
  std::vector<double> patches;

  double merit() const;
  /// 1 where everything seen is on the plan and nothing contradicts it.
  double quality() const { return merit() / seen; }
};

Fit measure_fit(const Storey& storey, const Evidence& evidence, const Placement& placement,
                const PlaceOptions& options);

}  // namespace onplan
