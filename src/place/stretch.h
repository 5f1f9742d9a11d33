// Tells a print that was shrunk, or a map that its wheels stretched, from a wall that is misplaced.
#pragma once

#include "place/options.h"
#include "place/placement.h"
#include "plan/plan.h"

namespace onplan {

/// The capture as a whole at a slightly different scale, if that lays clearly more of it on the
/// walls, and no one wall is the reason.
std::optional<Similarity2> better_scale(const Storey& storey, const Evidence& evidence,
                                        const Placement& placement, const PlaceOptions& options);

}  // namespace onplan
