// Measures what the decision rule reads. Chance is taken from the capture itself: from what it
// reaches on this plan when it is changed so that it cannot belong there.
#pragma once

#include "place/decision.h"
#include "place/refine.h"

namespace onplan {

/// Of a capture that sees surfaces. The placement is only a start, and need not be refined.
Indicators indicators_of(const Plan& plan, const Evidence& evidence, const Placement& placement,
                         const PlaceOptions& options);

/// `rivals` are the other distinct placements, wherever they lie.
double resemblance_of(const Evidence& evidence, const Refined& best,
                      std::span<const Refined* const> rivals);

/// Of a bare path.
Indicators indicators_of(const Refined& path, std::span<const Refined* const> rivals);

}  // namespace onplan
