#include "survey/by_hand.h"

#include <fmt/core.h>

#include "place/snap.h"
#include "survey/parts.h"

namespace onplan {
namespace {

// The word of a person is taken, unless the walls that were seen say otherwise.
Verdict verdict_by_hand(Refined refined) {
  constexpr double kLeastQuality = 0.2;
  const Fit& fit = refined.fit;
  Verdict verdict{.status = Status::kLocated, .reason = "It was placed by hand.", .by_hand = true};
  if (fit.walked == 0) {
    const bool fits = fit.quality() > kLeastQuality;
    verdict.status = fits ? Status::kLocated : Status::kNotFound;
    verdict.reason = fmt::format(
        "It was placed by hand, {} {:.0f}% of the {:.0f} m of surface seen lies on the plan's "
        "walls.",
        fits ? "and" : "but does not fit there:", 100 * fit.supported / fit.seen, fit.seen);
  }
  verdict.placements = {{std::move(refined), verdict.status == Status::kLocated ? 1.0 : 0.0}};
  return verdict;
}

void warn_if_overruled(const Evidence& evidence, const Verdict& own, const Placement& placement,
                       Survey& survey) {
  if (own.status != Status::kLocated) return;
  const double apart = distance_between(evidence, own.placements[0].refined.placement, placement);
  if (apart < survey.settings.separation) return;
  survey.findings.warnings.push_back(
      fmt::format("The placement by hand overrules one that onplan was sure of, {}.",
                  std::isinf(apart) ? "on another storey" : fmt::format("{:.1f} m away", apart)));
}

// Only a bare path is placed from below. Anything else is a mirrored capture, as with the flag.
void take_as_mirrored(Survey& survey) {
  Findings& findings = survey.findings;
  findings.verdict.placements[0].refined.placement.turned_over = false;
  findings.evidence_from_capture.mirror ^= true;
  findings.evidence = mirrored(std::move(findings.evidence));
  for (Evidence& level : survey.other_levels) level = mirrored(std::move(level));
}

}  // namespace

size_t count_parts(const Findings& findings) { return 1 + findings.other_parts.size(); }

const Evidence& evidence_of_part(const Findings& findings, size_t part) {
  return part == 0 ? findings.evidence : findings.other_parts.at(part - 1).evidence;
}

const Verdict& verdict_on_part(const Findings& findings, size_t part) {
  return part == 0 ? findings.verdict : findings.other_parts.at(part - 1).verdict;
}

void lay_by_hand(std::span<HandLaid> laid, Survey& survey) {
  if (laid.empty()) return;
  Findings& findings = survey.findings;
  for (auto& [part, marks, layout] : laid) {
    const Evidence& evidence = evidence_of_part(findings, part);
    Verdict& verdict = part == 0 ? findings.verdict : findings.other_parts[part - 1].verdict;
    Refined refined = settle(findings.plan, evidence, *marks, layout, survey.settings);
    warn_if_overruled(evidence, verdict, refined.placement, survey);
    if (!evidence.walk) layout = layout_of(evidence, *marks, refined.placement);
    verdict = verdict_by_hand(std::move(refined));
  }
  if (!findings.evidence.walk && laid.front().part == 0 && laid.front().layout.turned_over)
    take_as_mirrored(survey);
  lead_with_located_part(findings);
  if (!findings.plan.metric ||
      (findings.scale_was_solved && findings.verdict.status == Status::kLocated))
    adopt_scale(findings);
}

}  // namespace onplan
