#include "place/odds.h"

#include <algorithm>

namespace onplan {

namespace {

constexpr double kLogOddsPerDeviation = 2.5;

double squared_difference(const Fit& a, const Fit& b) {
  double sum = 0;
  for (size_t i = 0; i < a.patches.size(); ++i) sum += square(a.patches[i] - b.patches[i]);
  return sum;
}

// A plan that is taken to be larger offers more places, each the less likely beforehand. And most
// captures stay on their plan, though one that hangs off it has no walls to contradict.
double prior_log_odds(const Refined& a, const Refined& b) {
  constexpr double kAllOffPlan = 5;
  return 2 * std::log(a.placement.scale / b.placement.scale) -
         kAllOffPlan * (a.fit.off_plan - b.fit.off_plan) / a.fit.seen;
}

}  // namespace

double lead_of(const Refined& a, const Refined& b) {
  // Two wings that are built alike are never drawn quite alike, and that proves nothing.
  constexpr double kDraughtingShare = 0.025;
  constexpr double kLeastDoubt = 0.5;  // Metres.
  return (a.merit - b.merit) /
         std::sqrt(squared_difference(a.fit, b.fit) + square(kDraughtingShare * a.fit.seen) +
                   square(kLeastDoubt));
}

double log_odds(const Refined& a, const Refined& b) {
  constexpr double kPerQuality = 8;
  // Some of a walk's lead is luck, and the more so the longer it is.
  constexpr double kLeastDoubt = 1.35;
  constexpr double kMetresOfDoubt = 70;
  if (a.fit.walked > 0)
    return (a.merit - b.merit) /
           std::hypot(kLeastDoubt, std::min(a.fit.walked, b.fit.walked) / kMetresOfDoubt);
  return kLogOddsPerDeviation * lead_of(a, b) + kPerQuality * (a.merit - b.merit) / a.fit.seen +
         prior_log_odds(a, b);
}

}  // namespace onplan
