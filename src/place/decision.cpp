#include "place/decision.h"

#include <numeric>

#include "place/decision_weights.h"

namespace onplan {

double log_odds_of_presence(const Indicators& indicators) {
  constexpr double kDiscount = 1.2;
  constexpr double kLookAlike = 2;  // Log odds: likely, and not sure.
  const auto& weights = indicators.of_path ? kWeightsOfPaths : kWeightsOfSurfaces;
  const double log_odds =
      std::inner_product(indicators.values.begin(), indicators.values.end(), weights.begin() + 1,
                         weights[0] - indicators.log_of_tries);
  return std::min(log_odds,
                  std::max(log_odds * (1 - kDiscount * indicators.resemblance), kLookAlike));
}

Status decide(double presence, double share) {
  constexpr double kLikely = 0.8;
  if (presence * share >= kSure) return Status::kLocated;
  return presence > kLikely ? Status::kAmbiguous : Status::kNotFound;
}

}  // namespace onplan
