#include "place/verdict.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "place/odds.h"
#include "place/ranking.h"

namespace onplan {
namespace {

constexpr double kLikely = 0.9;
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
  Verdict verdict;
  if (placements.front().probability >= kSure && slides) {
    verdict = {Status::kAmbiguous,
               fmt::format("The path runs through open space: {}, and no closer.", fit)};
  } else if (placements.front().probability >= kSure) {
    verdict = {Status::kLocated,
               fmt::format("{}{}, and no other placement comes close.",
                           static_cast<char>(std::toupper(fit[0])), fit.substr(1))};
  } else if (ranking.presence > kLikely && plausible > 1) {
    verdict = {Status::kAmbiguous,
               fmt::format("{} placements fit too nearly alike to choose; in the first, {}.",
                           plausible, fit)};
  } else if (ranking.presence > kLikely && placements.front().refined.fit.walked > 0) {
    verdict = {Status::kAmbiguous, fmt::format("One placement leads, but is not sure: {}.", fit)};
  } else if (ranking.presence > kLikely) {
    verdict = {Status::kNotFound,
               fmt::format("One placement leads, but fits too poorly to be sure: {}.", fit)};
  } else {
    verdict = {Status::kNotFound,
               fmt::format("No placement fits clearly better than chance; at best, {}.", fit)};
  }
  placements.resize(
      std::min(placements.size(),
               std::max(verdict.status == Status::kAmbiguous ? std::min(plausible, kMostListed) : 0,
                        kFewestListed)));
  verdict.placements = std::move(placements);
  return verdict;
}

// What placing reads of a capture. The beams and upright points are most of a long one's memory.
Evidence outline_of(const Evidence& evidence) {
  Evidence outline{.poses = evidence.poses,
                   .ties = evidence.ties,
                   .path = evidence.path,
                   .map = evidence.map,
                   .grain = evidence.grain,
                   .is_mirrored = evidence.is_mirrored};
  for (const Piece& piece : evidence.pieces)
    outline.pieces.push_back({.surface = piece.surface, .open = piece.open});
  return outline;
}

// Tries the usual mistakes. One is named only if it makes the capture fit, and fit far better.
std::optional<Diagnosis> diagnose(const Plan& plan, const Evidence& evidence,
                                  const Ranking& as_given, const PlaceOptions& options,
                                  const Progress& progress) {
  constexpr double kDecisiveLead = 1.5;
  constexpr double kLeastScoreAtAnyScale = 0.58;  // Loose drawings reach 0.64.
  const auto attempt = [&](bool mirror, bool rescale) -> std::optional<Diagnosis> {
    progress(rescale ? "Checking the scale" : "Checking the mirror image", 0);
    PlaceOptions trial = options;
    trial.free_scale |= rescale;
    trial.candidates = 4;
    trial.least_score = rescale ? kLeastScoreAtAnyScale
                                : std::max(options.least_score, 0.95 * as_given.search_score);
    trial.near.reset();
    const Ranking other = mirror ? rank_placements(plan, mirrored(outline_of(evidence)), trial)
                                 : rank_placements(plan, evidence, trial);
    if (other.presence < kLikely) return std::nullopt;
    const Refined& best = other.placements.front().refined;
    const auto is_beaten = [&](const Ranked& given) {
      return lead_of(best, given.refined) > kDecisiveLead;
    };
    if (!std::ranges::all_of(as_given.placements, is_beaten)) return std::nullopt;
    return Diagnosis{mirror, rescale ? std::optional(best.placement.scale) : std::nullopt};
  };
  // Many buildings are nearly their own mirror image, so even a good fit is checked against it.
  if (auto found = attempt(true, false)) return found;
  if (options.free_scale || as_given.presence > kLikely) return std::nullopt;
  if (auto found = attempt(false, true)) return found;
  return attempt(true, true);
}

// The factor by which the capture would fit clearly better, if any. Bending hides a few per cent.
std::optional<double> better_scale(const Plan& plan, const Evidence& evidence, const Refined& best,
                                   PlaceOptions options) {
  constexpr double kLeastStretch = 0.025;
  const Similarity2 bent = plan_from_capture(evidence, best.placement, true);
  if (std::abs(bent.scale - 1) > kLeastStretch) return bent.scale;
  if (best.bend < options.tolerance && best.fit.quality() > 0.6) return std::nullopt;
  options.free_scale = true;
  const Refined free =
      refine(plan, evidence, {best.placement.storey, bent, 0, 2 * options.cell}, options);
  const bool gains = free.merit > best.merit + 0.05 * best.fit.seen;
  return gains && std::abs(free.placement.scale - 1) > kLeastStretch
             ? std::optional(free.placement.scale)
             : std::nullopt;
}

Warnings doubts_about(const Plan& plan, const Evidence& evidence, const Refined& best,
                      const PlaceOptions& options) {
  Warnings warnings;
  if (const auto scale =
          options.free_scale ? std::nullopt : better_scale(plan, evidence, best, options)) {
    warnings.push_back(
        fmt::format("The capture fits better if it is {} by {:.0f}%; check the plan's scale.",
                    *scale > 1 ? "stretched" : "shrunk", 100 * std::abs(*scale - 1)));
  }
  if (best.fit.astray > 0.25 * best.fit.seen) {
    warnings.push_back(fmt::format(
        "{:.0f}% of the capture contradicts the plan more than it agrees. Either the site differs "
        "there or the capture is broken; do not rely on those parts.",
        100 * best.fit.astray / best.fit.seen));
  }
  return warnings;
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

// Buildings are so alike that a walk fits some place in many of them. The figures are the most that
// simulated walks have reached on the plans of other buildings.
bool fits_like_a_stranger(std::span<const Ranked> ranked) {
  constexpr double kMeritPerMetre = 0.33;
  constexpr double kMeritPerMetreWithExcuse = 0.65;  // Among close rivals, or under strain.
  constexpr double kLeadPerMetre = 0.17;
  constexpr double kShortWalk = 12;  // Metres.
  constexpr double kMeritInHome = 15;
  constexpr double kLeadInHome = 9;
  const Refined& best = ranked[0].refined;
  const double walked = best.fit.walked;
  const double lead = ranked.size() > 1 ? best.merit - ranked[1].refined.merit : INFINITY;
  if (best.merit < kMeritInHome && lead < kLeadInHome) return true;
  if (best.is_strained) return best.merit < kMeritPerMetreWithExcuse * walked;
  const bool has_rival = lead < kLeadPerMetre * (walked + 2 * kShortWalk);
  return best.merit <
         (has_rival ? kMeritPerMetreWithExcuse : kMeritPerMetre) * (walked - kShortWalk);
}

// Why a bare path that has beaten its rivals may still be elsewhere.
std::optional<std::string> doubt_about_walk(const Evidence& evidence,
                                            std::span<const Ranked> ranked,
                                            const PlaceOptions& options) {
  constexpr size_t kFewestPoses = 30;
  if (evidence.path.size() < kFewestPoses && options.pins.size() < 2) {
    return fmt::format("The path has only {} points, and the ways between them are a guess.",
                       evidence.path.size());
  }
  if (options.pins.empty() && !options.near && fits_like_a_stranger(ranked))
    return "One placement leads, but the walk might fit another building as well.";
  return std::nullopt;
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
    if (auto doubt = doubt_about_walk(evidence, ranking.placements, options)) {
      verdict.status = Status::kAmbiguous;
      verdict.reason = std::move(*doubt);
    }
  }
  if (!evidence.walk) verdict.diagnosis = diagnose(plan, evidence, ranking, options, progress);
  if (verdict.diagnosis) {
    verdict.status = Status::kNotFound;
    verdict.reason = "The capture does not fit the plan as given.";
    for (Ranked& ranked : verdict.placements) ranked.probability *= 1 - kSure;
  }
  if (verdict.status == Status::kLocated && !evidence.walk)
    verdict.warnings = doubts_about(plan, evidence, verdict.placements.front().refined, options);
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
