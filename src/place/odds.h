// The odds between two placements. Neighbouring points are not independent, so no likelihood is
// taken at its word: the unit of evidence is the patch.
#pragma once

#include "place/refine.h"

namespace onplan {

/// By how many standard deviations `a` fits better than `b`, from their patches pair by pair.
double lead_of(const Refined& a, const Refined& b);

/// The log odds of `a` against `b`, given that one of the two is right.
double log_odds(const Refined& a, const Refined& b);

}  // namespace onplan
