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

// A plan that is taken to be larger offers more places, each the less likely beforehand.
double prior_log_odds(const Refined& a, const Refined& b) {
  return 2 * std::log(a.placement.scale / b.placement.scale);
}

// The same parts of the capture fit in both: they are copies of one place.
bool are_twins(const Fit& a, const Fit& b) {
  constexpr double kLargestDifference = 0.25;
  const Fit nothing{.patches = std::vector<double>(a.patches.size())};
  return squared_difference(a, b) < square(kLargestDifference) * squared_difference(a, nothing);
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

double log_odds_of_presence(const Refined& best, std::span<const Refined* const> rivals) {
  // A bare path's merit is its log odds already. Users seldom give the wrong plan.
  constexpr double kLogOddsBeforehand = 4;
  if (best.fit.walked > 0) return best.merit + kLogOddsBeforehand;
  constexpr double kPerShareAboveChance = 12;
  constexpr double kPerLead = 1.8;
  // What the best of all wrong placements reaches. The more was seen, the less fits by luck.
  const double chance_quality = 0.5 * std::pow(30 / best.fit.seen, 0.28);
  // A lucky fit has others close behind it. Twins say nothing on that, but they do take up the
  // places in the list at which those others would show.
  double lead = 3;
  for (const Refined* rival : rivals) {
    lead = std::min(
        lead, are_twins(best.fit, rival->fit)
                  ? 2
                  : lead_of(best, *rival) + prior_log_odds(best, *rival) / kLogOddsPerDeviation);
  }
  return kPerShareAboveChance * (best.merit / best.fit.seen / chance_quality - 1) +
         kPerLead * std::max(lead, 0.0);
}

}  // namespace onplan
