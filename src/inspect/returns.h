// The ends of single beams, which keep the corners and small things that fused surfaces round off.
#pragma once

#include "place/placement.h"

namespace onplan {

struct Returns {
  SurfaceMap points;  ///< On the plan. The normal of each points at its laser.
  std::vector<int> piece_of;
};

/// Those within `reach` of any of the spots. A map or a cloud has none.
Returns returns_near(const Evidence& evidence, const Placement& placement, Surface spots,
                     double reach);

}  // namespace onplan
