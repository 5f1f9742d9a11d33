// Searches, refines and ranks the placements of a capture taken one way: as it is, or mirrored.
#pragma once

#include "place/verdict.h"

namespace onplan {

/// The probability from which a placement is an answer.
inline constexpr double kSure = 0.99;

struct Ranking {
  std::vector<Ranked> placements;  ///< Best first. Their probabilities add up to `presence`.
  double presence = 0;             ///< The probability that the capture is on this plan at all.
  double search_score = 0;         ///< The best of any candidate, before refinement.
  bool against_hint = false;       ///< The best lies elsewhere than the hint says.
};

Ranking rank_placements(const Plan& plan, const Evidence& evidence, const PlaceOptions& options);

}  // namespace onplan
