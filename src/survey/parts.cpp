#include "survey/parts.h"

#include <fmt/core.h>

#include <algorithm>

namespace onplan {
namespace {

bool covers(const Evidence& evidence, Nanoseconds time) {
  constexpr Nanoseconds kSlack = kSecond / 2;
  return !evidence.path.empty() && time >= evidence.path.front().time - kSlack &&
         time <= evidence.path.back().time + kSlack;
}

Nanoseconds duration_of(const Evidence& part) {
  return part.path.back().time - part.path.front().time;
}

bool is_located(const OtherPart& part) { return part.verdict.status == Status::kLocated; }

const Placement& best_of(const Verdict& verdict) {
  return verdict.placements.front().refined.placement;
}

PlaceOptions with_own_pins(PlaceOptions options, const Evidence& part) {
  std::erase_if(options.pins, [&](const Pin& pin) { return !covers(part, pin.time); });
  return options;
}

// A walker gets only so far while the system starts again.
std::optional<PlaceOptions> beside(const OtherPart& placed, const Evidence& part,
                                   PlaceOptions options) {
  constexpr double kBriskPace = 1.3;    // Metres a second.
  constexpr double kLongestBreak = 10;  // Seconds.
  constexpr double kLogOddsOfSameBuilding = 8;
  const bool follows = part.path.front().time >= placed.evidence.path.back().time;
  const Trajectory path = placed_path(placed.evidence, best_of(placed.verdict));
  const TimedPose& end = follows ? path.back() : path.front();
  const Nanoseconds time = (follows ? part.path.front() : part.path.back()).time;
  const double pause = to_seconds(follows ? time - end.time : end.time - time);
  if (pause < 0 || pause > kLongestBreak || (part.walk && !part.walk->has_pace))
    return std::nullopt;
  options.log_odds_beforehand = kLogOddsOfSameBuilding;
  if (!part.walk) {
    options.near = Hint{end.pose.translation().head<2>(), 1 + kBriskPace * pause};
    return options;
  }
  options.pins.push_back({time, end.pose.translation().head<2>(), 0.3 + kBriskPace * pause / 2});
  if (std::abs(end.pose.translation().z() - path[path.size() / 2].pose.translation().z()) < 1 &&
      part.walk->floors == 1) {
    options.storeys = {best_of(placed.verdict).storey};
    options.storeys_are_hint = false;
  }
  return options;
}

// The longest first.
std::vector<OtherPart> place_each(std::vector<Evidence> parts, const PlaceOptions& options,
                                  const Progress& progress, const Plan& plan) {
  std::ranges::stable_sort(parts, std::greater(), duration_of);
  std::vector<OtherPart> all;
  for (Evidence& part : parts) {
    Verdict verdict = place(plan, part, with_own_pins(options, part), progress);
    all.push_back({std::move(part), std::move(verdict)});
  }
  return all;
}

void adopt_parts(std::vector<OtherPart> all, Findings& findings) {
  findings.evidence = std::move(all.front().evidence);
  findings.verdict = std::move(all.front().verdict);
  all.erase(all.begin());
  findings.other_parts = std::move(all);
  lead_with_located_part(findings);
}

// Storeys are alike enough for each part to be located, but the plan shows only one of them.
bool keep_best_storey(std::vector<OtherPart> all, Findings& findings) {
  constexpr double kAsGood = 0.95;
  const auto quality_of = [](const OtherPart& part) {
    return is_located(part) ? part.verdict.placements.front().refined.fit.quality() : -1;
  };
  const double best = quality_of(*std::ranges::max_element(all, {}, quality_of));
  if (best <= 0) return false;
  for (OtherPart& part : all) {
    if (quality_of(part) < kAsGood * best)
      part.verdict.status = std::max(part.verdict.status, Status::kAmbiguous);
  }
  adopt_parts(std::move(all), findings);
  findings.warnings.emplace_back(
      "The recording seems to change storey by lift. Only what fits this storey best is compared; "
      "give a folder with the drawings of all storeys to have the rest.");
  return true;
}

}  // namespace

void check_pins(std::span<const Evidence> all, const PlaceOptions& options,
                const std::filesystem::path& capture) {
  for (const Pin& pin : options.pins) {
    if (all.front().path.empty())
      throw InputError(capture, "--tie", "this capture has no path", "Use --near X,Y");
    const auto part =
        std::ranges::find_if(all, [&](const Evidence& each) { return covers(each, pin.time); });
    if (part == all.end()) {
      throw InputError(capture, "--tie",
                       fmt::format("the path has no pose at time {}", format_time(pin.time)),
                       fmt::format("Give a time of its own clock, from {} to {}",
                                   format_time(all.front().path.front().time),
                                   format_time(all.back().path.back().time)));
    }
    const std::vector<Pin> own = with_own_pins(options, *part).pins;
    const auto is_apart = [&](const Pin& other) {
      return (other.on_plan - pin.on_plan).norm() > 0.5 &&
             (part->position_at(other.time).first - part->position_at(pin.time).first).norm() > 0.3;
    };
    if (own.size() > 1 && std::ranges::none_of(own, is_apart))
      throw InputError(capture, "--tie", "the ties lie too close together to fix a direction",
                       "Give one alone, or two that lie far apart");
  }
}

void place_parts(std::vector<Evidence> parts, const PlaceOptions& options, const Progress& progress,
                 Findings& findings) {
  std::vector<OtherPart> all = place_each(std::move(parts), options, progress, findings.plan);
  // Each part that is located helps its neighbours in time, once.
  std::vector<size_t> helpers;
  for (size_t i = 0; i < all.size(); ++i) {
    if (is_located(all[i])) helpers.push_back(i);
  }
  for (size_t next = 0; next < helpers.size(); ++next) {
    for (size_t i = 0; i < all.size(); ++i) {
      const Evidence& part = all[i].evidence;
      const auto narrowed = is_located(all[i])
                                ? std::nullopt
                                : beside(all[helpers[next]], part, with_own_pins(options, part));
      if (!narrowed) continue;
      all[i].verdict = place(findings.plan, part, *narrowed, progress);
      if (is_located(all[i])) helpers.push_back(i);
    }
  }
  adopt_parts(std::move(all), findings);
}

bool place_between_rides(std::vector<Evidence> parts, const PlaceOptions& options,
                         const Progress& progress, Findings& findings) {
  if (parts.size() < 2) return false;
  std::vector<OtherPart> all = place_each(std::move(parts), options, progress, findings.plan);
  if (findings.plan.storeys.size() == 1) return keep_best_storey(std::move(all), findings);
  adopt_parts(std::move(all), findings);
  const auto is_elsewhere = [&](const OtherPart& part) {
    if (part.verdict.status == Status::kNotFound) return false;
    return std::ranges::none_of(part.verdict.placements, [&](const Ranked& each) {
      return each.probability > 0.02 &&
             each.refined.placement.storey == best_of(findings.verdict).storey;
    });
  };
  if (findings.verdict.status != Status::kLocated ||
      std::ranges::none_of(findings.other_parts, is_elsewhere)) {
    findings.other_parts.clear();
    return false;
  }
  findings.warnings.push_back(fmt::format(
      "The recording seems to change storey by lift, and is split at its halts into {} parts.",
      findings.other_parts.size() + 1));
  return true;
}

void lead_with_located_part(Findings& findings) {
  std::vector<OtherPart>& others = findings.other_parts;
  const auto best = std::ranges::max_element(others, {}, [](const OtherPart& part) {
    return std::pair(is_located(part), duration_of(part.evidence));
  });
  if (findings.verdict.status != Status::kLocated && best != others.end() && is_located(*best)) {
    std::swap(findings.evidence, best->evidence);
    std::swap(findings.verdict, best->verdict);
  }
  std::ranges::stable_sort(others, {},
                           [](const OtherPart& part) { return part.evidence.path.front().time; });
}

void warn_of_parts(Findings& findings) {
  if (const int floors = findings.evidence.walk.value_or(Walk()).floors; floors > 1) {
    findings.warnings.push_back(fmt::format(
        "The path has {} floors. One is placed, and the rest follow it; --level chooses which.",
        floors));
  }
  for (const OtherPart& part : findings.other_parts) {
    if (is_located(part)) continue;
    findings.warnings.push_back(fmt::format(
        "The part of the path from time {} to {} is {}, and is left out of the trajectory.",
        format_time(part.evidence.path.front().time), format_time(part.evidence.path.back().time),
        part.verdict.status == Status::kAmbiguous ? "ambiguous" : "not found"));
  }
}

void inspect_parts(InspectOptions options, Findings& findings) {
  const auto add = [&](const Evidence& evidence, Verdict& verdict) {
    Refined& best = verdict.placements.front().refined;
    const Storey& storey = findings.plan.storeys[best.placement.storey];
    Inspection inspection =
        evidence.walk ? inspect_passage(storey, evidence, best.placement, best.spread)
                      : inspect(storey, evidence, best.placement, options, findings.warnings);
    if (!findings.scale_was_solved) best.placement = inspection.placement;
    options.anchors.clear();
    auto same = std::ranges::find(
        findings.inspected, best.placement.storey,
        [](const InspectedStorey& each) { return each.inspection.placement.storey; });
    if (same == findings.inspected.end()) {
      same = findings.inspected.insert(same, {std::move(inspection)});
    } else {
      add_part(storey, inspection, same->inspection);
    }
    for (TimedPose step : placed_path(evidence, best.placement)) {
      step.pose.translation().z() += storey.elevation;
      same->path.push_back(step);
    }
  };
  add(findings.evidence, findings.verdict);
  for (OtherPart& part : findings.other_parts) {
    if (is_located(part)) add(part.evidence, part.verdict);
  }
}

}  // namespace onplan
