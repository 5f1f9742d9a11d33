#include "place/odds.h"

#include <algorithm>

namespace onplan {

double lead_of(const Refined& a, const Refined& b) {
  // Two wings that are built alike are never drawn quite alike, and that proves nothing.
  constexpr double kDraughtingShare = 0.025;
  constexpr double kLeastDoubt = 0.5;  // Metres.
  double variance = square(kDraughtingShare * a.fit.seen) + square(kLeastDoubt);
  for (size_t i = 0; i < a.fit.patches.size(); ++i) variance += square(a.fit.patches[i] - b.fit.patches[i]);
  return (a.merit - b.merit) / std::sqrt(variance);
}

double log_odds(const Refined& a, const Refined& b) {
  constexpr double kPerDeviation = 2.5;
  constexpr double kPerQuality = 8;
  // A plan that is taken to be larger offers more places, each the less likely beforehand.
  const double prior = 2 * std::log(a.placement.scale / b.placement.scale);
  return kPerDeviation * lead_of(a, b) + kPerQuality * (a.merit - b.merit) / a.fit.seen + prior;
}

double log_odds_of_presence(const Refined& best, double lead) {
  // What the best of all wrong placements reaches. The more was seen, the less fits by luck.
  const double chance_quality = 0.5 * std::pow(30 / best.fit.seen, 0.28);
  return 12 * (best.merit / best.fit.seen / chance_quality - 1) + 1.8 * std::clamp(lead, 0.0, 3.0);
}

}  // namespace onplan
