// Threads a bare path through doors and corridors, from a rough placement. The fit also gives its
// spread, and how much of it is luck.
#pragma once

#include "place/path/terrain.h"
#include "place/path/track.h"
#include "place/refine.h"

namespace onplan {

/// The merit is the log odds of the placement against the path's having nothing to do with the
/// plan. The candidate takes the track's points, which are already turned over, to the plan.
Refined thread(const Track& track, const Storey& storey, const Terrain& terrain,
               const Candidate& candidate, const PlaceOptions& options);

}  // namespace onplan
