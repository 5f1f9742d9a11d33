// From fits to probabilities. Neighbouring points are not independent, so no likelihood is taken
// at its word: the coefficients are calibrated on simulated sites, as docs/method.md describes.
#pragma once

#include "place/refine.h"

namespace onplan {

/// By how many standard deviations `a` fits better than `b`, from their patches pair by pair.
double lead_of(const Refined& a, const Refined& b);

/// The log odds of `a` against `b`, given that one of the two is right.
double log_odds(const Refined& a, const Refined& b);

/// The log odds that a capture whose best placement is `best` was made on this plan at all.
double log_odds_of_presence(const Refined& best, std::span<const Refined* const> rivals);

}  // namespace onplan
