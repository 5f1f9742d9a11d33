#include "place/decision.h"

#include <numeric>

#include "place/decision_weights.h"

namespace onplan {

double log_odds_of_presence(const Indicators& indicators) {
  const auto& weights = indicators.of_path ? kWeightsOfPaths : kWeightsOfSurfaces;
  return std::inner_product(indicators.values.begin(), indicators.values.end(), weights.begin() + 1,
                            weights[0] - indicators.log_of_tries);
}

Status decide(double presence, double share) {
  constexpr double kLikely = 0.8;
  if (presence * share >= kSure) return Status::kLocated;
  return presence > kLikely ? Status::kAmbiguous : Status::kNotFound;
}

}  // namespace onplan
