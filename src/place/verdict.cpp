#include "place/verdict.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "place/odds.h"
#include "place/ranking.h"
#include "place/stretch.h"

namespace onplan {
namespace {

constexpr double kWorthListing = 0.002;

// Metres by which a bare path may be free to move and still have a place.
constexpr double kWidestSpread = 0.5;

std::string describe_fit(const Refined& refined) {
  const Fit& fit = refined.fit;
  if (fit.walked > 0)
    return fmt::format("the {:.0f} m walked are held to about {:.2f} m", fit.walked,
                       refined.spread);
  return fmt::format("{:.0f}% of the {:.0f} m of surface seen lies on the plan's walls",
                     100 * fit.supported / fit.seen, fit.seen);
}

Verdict judge(Ranking ranking) {
  constexpr size_t kFewestListed = 3;
  constexpr size_t kMostListed = 20;
  std::vector<Ranked>& placements = ranking.placements;
  if (placements.empty()) return {.reason = "The capture does not fit within the plan anywhere."};
  const auto plausible =
      static_cast<size_t>(std::ranges::count_if(placements, [&](const Ranked& ranked) {
        return ranked.probability > kWorthListing * ranking.presence;
      }));
  const std::string fit = describe_fit(placements.front().refined);
  const bool slides = placements.front().refined.spread > kWidestSpread;
  Verdict verdict{ranking.status()};
  // A path sees nothing, so one that runs clear of the walls cannot show the plan to be wrong.
  if (const Refined& best = placements.front().refined;
      best.fit.walked > 0 && (best.merit > 0 || best.is_pinned))
    verdict.status = std::min(verdict.status, Status::kAmbiguous);
  if (verdict.status == Status::kLocated && slides) {
    verdict = {Status::kAmbiguous,
               fmt::format("The path runs through open space: {}, and no closer.", fit)};
  } else if (verdict.status == Status::kLocated) {
    verdict.reason = fmt::format("{}{}, and no other placement comes close.",
                                 static_cast<char>(std::toupper(fit[0])), fit.substr(1));
  } else if (verdict.status == Status::kNotFound) {
    verdict.reason = fmt::format("No placement fits clearly better than chance; at best, {}.", fit);
  } else if (ranking.share() < kSure && plausible > 1) {
    verdict.reason = fmt::format(
        "{} placements fit too nearly alike to choose{}; in the first, {}.", plausible,
        ranking.presence < kSure ? ", and another building might fit as well" : "", fit);
  } else {
    verdict.reason =
        fmt::format("One placement leads, but another building might fit as well: {}.", fit);
  }
  placements.resize(
      std::min(placements.size(),
               std::max(verdict.status == Status::kAmbiguous ? std::min(plausible, kMostListed) : 0,
                        kFewestListed)));
  verdict.placements = std::move(placements);
  verdict.presence = ranking.presence;
  return verdict;
}

bool is_beyond_printing(const std::optional<Similarity2>& stretched) {
  constexpr double kMostStretch = 0.06;  // A sheet that is fitted into a printer's margins.
  return stretched && std::abs(stretched->scale - 1) > kMostStretch;
}

// Tries the usual mistakes. One is named only if undoing it has the capture located, and fitting
// far better than it does as given.
std::optional<Diagnosis> diagnose(const Plan& plan, const Evidence& evidence,
                                  const Ranking& as_given,
                                  const std::optional<Similarity2>& stretched,
                                  const PlaceOptions& options, const Progress& progress) {
  constexpr double kDecisiveLead = 1.5;
  constexpr double kLeastScoreAtAnyScale = 0.58;  // Loose drawings reach 0.64.
  constexpr double kCoarseStep = 1.0 / 20;        // A third of the work of the usual one, or less.
  const auto attempt = [&](bool mirror, bool rescale) -> std::optional<Diagnosis> {
    progress(rescale ? "Checking the scale" : "Checking the mirror image", 0);
    PlaceOptions trial = options;
    trial.free_scale |= rescale;
    if (rescale) trial.scale_step = kCoarseStep;
    trial.candidates = 4;
    trial.least_score = rescale ? kLeastScoreAtAnyScale
                                : std::max(options.least_score, 0.95 * as_given.search_score);
    const Ranking other = mirror ? rank_placements(plan, mirrored(outline_of(evidence)), trial)
                                 : rank_placements(plan, evidence, trial);
    if (other.status() != Status::kLocated) return std::nullopt;
    const Refined& best = other.placements.front().refined;
    const auto is_beaten = [&](const Ranked& given) {
      return lead_of(best, given.refined) > kDecisiveLead;
    };
    if (!std::ranges::all_of(as_given.placements, is_beaten)) return std::nullopt;
    return Diagnosis{mirror, rescale ? std::optional(best.placement.scale) : std::nullopt};
  };
  // Many buildings are nearly their own mirror image, so even a good fit is checked against it.
  if (auto found = attempt(true, false)) return found;
  if (is_beyond_printing(stretched)) {
    PlaceOptions trial = options;
    trial.scale = stretched->scale;
    if (rank_placements(plan, evidence, trial).status() == Status::kLocated)
      return Diagnosis{false, stretched->scale};
  }
  if (options.free_scale || as_given.status() != Status::kNotFound) return std::nullopt;
  if (auto found = attempt(false, true)) return found;
  return attempt(true, true);
}

// A print may be shrunk by a per cent or two, and wheels stretch a map as much. Left alone, that
// would put every far wall out of place.
void apply_stretch(const Plan& plan, const Evidence& evidence, const Similarity2& stretched,
                   PlaceOptions options, Verdict& verdict) {
  if (is_beyond_printing(stretched)) {
    verdict.status = Status::kAmbiguous;
    verdict.reason = fmt::format(
        "One placement leads, but the rooms there differ from those seen by {:.0f}%: it is "
        "another place, or a scale is wrong.",
        100 * std::abs(stretched.scale - 1));
    for (Ranked& ranked : verdict.placements) ranked.probability /= 2;
    verdict.presence /= 2;
    return;
  }
  Refined& best = verdict.placements.front().refined;
  options.free_scale = true;
  if (options.may_stretch)
    best = refine(plan, evidence, {best.placement.storey, stretched, 0, options.cell}, options);
  const double scale = options.may_stretch ? best.placement.scale : stretched.scale;
  verdict.warnings.push_back(
      fmt::format("The capture fits better if it is {} by {:.1f}%, {}; check the plan's scale.",
                  scale > 1 ? "stretched" : "shrunk", 100 * std::abs(scale - 1),
                  options.may_stretch ? "and is compared so" : "which --scale fixed forbids"));
}

// The storeys of one building share their outline, cores and corridors, which is enough to be
// located. But a model of several has them all.
void doubt_fit(const Plan& plan, const Refined& best, Warnings& warnings) {
  constexpr double kMostSeenThrough = 0.04;  // Of the plan's walls that were in sight.
  if (const double share = best.fit.crossed / (best.fit.supported + best.fit.crossed);
      share > kMostSeenThrough && (plan.form != PlanForm::kModel || plan.storeys.size() == 1)) {
    warnings.push_back(fmt::format(
        "{:.0f}% of the plan's walls in sight were seen through: so much differs that this may be "
        "another storey.",
        100 * share));
  }
  if (best.fit.astray > 0.25 * best.fit.seen) {
    warnings.push_back(fmt::format(
        "{:.0f}% of the capture contradicts the plan more than it agrees. Either the site differs "
        "there or the capture is broken; do not rely on those parts.",
        100 * best.fit.astray / best.fit.seen));
  }
}

// Storeys are much alike, so a wrong one may still fit well enough.
std::optional<std::string> doubt_about_storey(const Plan& plan, std::span<const Ranked> ranked,
                                              const PlaceOptions& options) {
  constexpr double kTellingLogOdds = 3;
  const auto storey_of = [](const Ranked& each) { return each.refined.placement.storey; };
  const auto is_named = [&](const Ranked& each) {
    return std::ranges::count(options.storeys, storey_of(each)) > 0;
  };
  if (!is_named(ranked[0])) {
    return fmt::format(
        "The capture fits far better on {} than on the storey named, so the hint is overruled.",
        excerpt(plan.storeys[storey_of(ranked[0])].name));
  }
  const auto other = std::ranges::find_if_not(ranked, is_named);
  if (other == ranked.end() || log_odds(other->refined, ranked[0].refined) < kTellingLogOdds)
    return std::nullopt;
  return fmt::format("The capture fits better on {}, where {}. Check the storey's name.",
                     excerpt(plan.storeys[storey_of(*other)].name), describe_fit(other->refined));
}

// The ways between a few waypoints are a guess, and so is what they seem to pass through.
std::optional<std::string> doubt_about_walk(const Evidence& evidence, const PlaceOptions& options) {
  constexpr size_t kFewestPoses = 30;
  if (evidence.path.size() >= kFewestPoses || options.pins.size() > 1) return std::nullopt;
  return fmt::format("The path has only {} points, and the ways between them are a guess.",
                     evidence.path.size());
}

}  // namespace

Verdict place(const Plan& plan, const Evidence& evidence, const PlaceOptions& options,
              const Progress& progress) {
  constexpr double kLeastSeen = 3;  // Metres.
  const double seen = Evidence::kSurfaceSpacing * static_cast<double>(evidence.surface().size());
  if (seen < kLeastSeen && !evidence.walk) {
    return {.reason = fmt::format(
                "The capture shows only {:.1f} m of surface, too little to place.", seen)};
  }
  progress("Placing", 0);
  const Ranking ranking = rank_placements(plan, evidence, options);
  Verdict verdict = judge(ranking);
  if (evidence.walk && verdict.status == Status::kLocated) {
    if (auto doubt = doubt_about_walk(evidence, options)) {
      verdict.status = Status::kAmbiguous;
      verdict.reason = std::move(*doubt);
    }
  }
  if (ranking.against_pins) {
    verdict.status = std::max(verdict.status, Status::kAmbiguous);
    verdict.reason =
        "The ties put the path through standing walls, and it fits far better elsewhere.";
  } else if (verdict.status == Status::kAmbiguous && !options.pins.empty()) {
    if (const int count = verdict.placements.front().refined.crossings; count > 0)
      verdict.reason += fmt::format(" The ties put the path through standing walls, {}.",
                                    count == 1 ? "once" : fmt::format("{} times", count));
  }
  std::optional<Similarity2> stretched;
  if (!evidence.walk && !options.free_scale && verdict.status != Status::kNotFound) {
    const Placement& best = verdict.placements.front().refined.placement;
    stretched = better_scale(plan.storeys[best.storey], evidence, best, options);
  }
  if (!evidence.walk)
    verdict.diagnosis = diagnose(plan, evidence, ranking, stretched, options, progress);
  if (verdict.diagnosis) {
    verdict.status = Status::kNotFound;
    verdict.reason = "The capture does not fit the plan as given.";
    for (Ranked& ranked : verdict.placements) ranked.probability *= 1 - kSure;
  }
  if (verdict.status == Status::kLocated && stretched)
    apply_stretch(plan, evidence, *stretched, options, verdict);
  if (verdict.status == Status::kLocated && !evidence.walk)
    doubt_fit(plan, verdict.placements.front().refined, verdict.warnings);
  if (verdict.status != Status::kNotFound && ranking.against_hint) {
    verdict.warnings.emplace_back(
        "The capture fits far better elsewhere than where the hint puts it, so the hint is "
        "overruled.");
  }
  if (verdict.status != Status::kNotFound && options.storeys_are_hint) {
    if (auto doubt = doubt_about_storey(plan, ranking.placements, options))
      verdict.warnings.push_back(std::move(*doubt));
  }
  return verdict;
}

}  // namespace onplan
