// The placements of a bare path: the common search on the terrain, at every scale and either way
// up.
#pragma once

#include "place/refine.h"

namespace onplan {

/// Refined, in no order, and with repeats. Those that honour a hint come beside those that do not.
std::vector<Refined> find_path_placements(const Plan& plan, const Evidence& evidence,
                                          const PlaceOptions& options);

/// With no search. The starts all lie on one storey, and the same way up.
std::vector<Refined> thread_each(const Plan& plan, const Evidence& evidence,
                                 std::span<const Candidate> starts, const PlaceOptions& options);

}  // namespace onplan
