// The rigid placements worth refining, from a search of every storey, position, heading and scale.
#pragma once

#include "match/score_field.h"
#include "place/options.h"
#include "place/placement.h"
#include "plan/plan.h"

namespace onplan {

struct Candidate {
  size_t storey = 0;
  Similarity2 plan_from_capture;
  double score = 0;
  double cell = 0;  ///< Of the search that found it: about how far off it may be.
};

/// Best first. With a hint, only those that honour it.
std::vector<Candidate> find_candidates(const Plan& plan, const Evidence& evidence,
                                       const PlaceOptions& options);

std::vector<size_t> storeys_to_search(const Plan& plan, const PlaceOptions& options);

/// The storey shrunk by `scale`, as the search sees it.
ScoreField score_field(const Storey& storey, double scale, double cell, const PlaceOptions& options,
                       const OffFloor& off_floor = {});

/// Whether the path, or for a map its free space, passes through the hint's circle.
bool honours(const Hint& hint, const Plan& plan, const Evidence& evidence,
             const Placement& placement);

}  // namespace onplan
