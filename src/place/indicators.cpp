#include "place/indicators.h"

#include <algorithm>

#include "place/odds.h"

namespace onplan {
namespace {

struct Attempt {
  Refined refined;
  double score = 0;  // In the search.
};

// If the search finds nothing, nothing fits: every patch is 0.
Attempt best_attempt(const Plan& plan, const Evidence& evidence, const PlaceOptions& options) {
  std::optional<Attempt> best;
  for (const Candidate& candidate : find_candidates(plan, evidence, options)) {
    Refined rough = refine_roughly(plan, evidence, candidate, options);
    if (!best || rough.merit > best->refined.merit) best = {std::move(rough), candidate.score};
  }
  return best.value_or(Attempt{.score = options.least_score});
}

}  // namespace

Indicators indicators_of(const Plan& plan, const Evidence& evidence, const Placement& placement,
                         const PlaceOptions& options) {
  // A mirror image alone is no stranger in a symmetric building. Shrunk as well, it has the same
  // clutter and the same right angles, but no room or corridor is of the right size.
  constexpr double kShrink = 1.2;
  constexpr double kGreatestLead = 8;  // Larger ones say no more, and would sway the fit.
  const Similarity2 whole = plan_from_capture(evidence, placement, false);
  const Attempt own = best_attempt(
      plan, evidence,
      {.storeys = {placement.storey}, .scale = whole.scale, .around = whole, .candidates = 1});
  // A small capture fits in many places, and its decoy must have as many tries.
  const size_t tries = std::clamp<size_t>(6000 / (evidence.surface().size() + 1), 3, 16);
  Attempt decoy = best_attempt(plan, mirrored(outline_of(evidence)),
                               {.storeys = {placement.storey},
                                .scale = whole.scale / kShrink,
                                .candidates = tries,
                                .rival_share = tries > 3 ? 0.9 : 0.95});
  const Fit& fit = own.refined.fit;
  decoy.refined.fit.patches.resize(fit.patches.size());
  constexpr double kScalesTried = 30;
  // A score is a mean, whose luck falls with the root of the surface seen. One room's walls fit
  // anywhere, and the search reads no more than a large floor's.
  constexpr double kOneRoom = 20;  // Metres.
  constexpr double kLargeFloor = 300;
  const double weight = std::sqrt(std::clamp(fit.seen, kOneRoom, kLargeFloor) - kOneRoom) / 10;
  return {.values = {std::min(lead_of(own.refined, decoy.refined), kGreatestLead),
                     weight * (own.score - decoy.score),
                     std::log((fit.hold + 0.5) / (fit.supported + 1)),
                     fit.near_walls / (fit.seen - fit.off_plan + 1),
                     std::log((fit.crossed + 1) / (fit.supported + fit.crossed + 1))},
          .log_of_tries = options.free_scale ? std::log(kScalesTried) : 0};
}

// Offices share their corridors and depths, so a capture fits much of a stranger at every bay, and
// bending does the rest at one. Twins in the right building fit with no bending.
double resemblance_of(const Evidence& evidence, const Refined& best,
                      std::span<const Refined* const> rivals) {
  constexpr size_t kCrowd = 3;
  constexpr double kUsualShare = 0.3;     // Of the best merit, which rivals reach on any plan.
  constexpr double kPlainBend = 0.15;     // Metres,
  constexpr double kPlainStrain = 0.008;  // or this share of a large capture's extent.
  // A wrong scale is no bending.
  const Placement straight = rigid_placement(evidence, best.placement.storey,
                                             plan_from_capture(evidence, best.placement, true));
  const double plain =
      std::max(kPlainBend, kPlainStrain * bounds_of(evidence.surface()).diagonal().norm());
  std::vector<double> shares(kCrowd, 0);
  for (const Refined* rival : rivals) {
    if (rival->placement.storey == best.placement.storey && best.merit > 0)
      shares.push_back(rival->merit / best.merit);
  }
  std::ranges::sort(shares, std::greater());
  return std::clamp((shares[kCrowd - 1] - kUsualShare) / (1 - kUsualShare), 0.0, 1.0) *
         std::min(distance_between(evidence, best.placement, straight) / plain, 1.0);
}

Indicators indicators_of(const Refined& path, std::span<const Refined* const> rivals) {
  // The first rivals may be true twins, so chance is also read from the fourth. The search lists
  // none that lies further behind than this.
  constexpr size_t kRankOfChance = 4;
  constexpr double kWidestLead = 30;
  constexpr double kShortWalk = 10;  // Metres.
  constexpr double kSlightMerit = 5;
  const double merit = std::max(path.merit, 0.0);
  std::vector<double> leads(kRankOfChance, kWidestLead);
  double runner_up = 0;
  for (const Refined* rival : rivals) {
    leads.push_back(std::max(path.merit - rival->merit, 0.0));
    runner_up = std::max(runner_up, rival->merit);
  }
  std::ranges::sort(leads);
  // Luck grows with the root of the way, and what a right placement earns with the way itself.
  const double luck = std::sqrt(path.fit.walked + kShortWalk);
  return {.of_path = true,
          .values = {std::max(merit - runner_up, 0.0) * merit / (merit + kSlightMerit) / luck,
                     leads[kRankOfChance - 1] / luck, path.is_strained ? 1.0 : 0.0,
                     std::log(std::max(path.crossings - 1, 1))}};
}

}  // namespace onplan
