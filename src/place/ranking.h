// Searches, refines and ranks the placements of a capture taken one way: as it is, or mirrored.
#pragma once

#include "place/decision.h"
#include "place/verdict.h"

namespace onplan {

struct Ranking {
  std::vector<Ranked> placements;  ///< Best first. Their probabilities add up to `presence`.
  Indicators indicators;           ///< Of the first.
  double presence = 0;             ///< The probability that the capture is on this plan at all.
  double search_score = 0;         ///< The best of any candidate, before refinement.
  bool against_hint = false;       ///< The best lies elsewhere than the hint says.
  bool against_pins = false;       ///< A bare path fits far better than where its pins put it.

  /// The part of `presence` that the first holds.
  double share() const { return presence > 0 ? placements.front().probability / presence : 0; }
  Status status() const { return decide(presence, share()); }
};

Ranking rank_placements(const Plan& plan, const Evidence& evidence, const PlaceOptions& options);

}  // namespace onplan
