#include "survey/advice.h"

#include <fmt/core.h>

#include "core/length_units.h"
#include "place/decision.h"
#include "survey/settings.h"

namespace onplan {
namespace {

std::string advice_on(const Diagnosis& diagnosis, const SurveyOptions& options,
                      const CaptureSource& capture, const Plan& plan) {
  const char* const mirror_flag = options.mirror ? "leave out --mirror" : "add --mirror";
  if (!diagnosis.scale && capture.cloud_unit() && !options.mirror) {
    return " It fits far better mirrored. If the cloud is upside down, give --up the opposite way, "
           "such as --up=-z. Only if its x and y are swapped, or the drawing is turned over, add "
           "--mirror.";
  }
  if (!diagnosis.scale && options.flip_laser && !options.mirror)
    return " It fits far better mirrored: leave out --flip-laser.";
  if (!diagnosis.scale) {
    return fmt::format(
        " It fits far better {}: {}.",
        options.mirror ? "as it is" : "mirrored, so the drawing or the laser is turned over",
        mirror_flag);
  }
  const double scale = *diagnosis.scale;
  std::string capture_flag = "--scale free";
  if (const auto pixel = capture.resolution())
    capture_flag = fmt::format("--map-resolution {:.4g}", *pixel * scale);
  if (const auto unit = capture.cloud_unit())
    capture_flag = "--cloud-units " + nearest_unit(*unit * scale);
  return fmt::format(
      " It fits far better {}at {:.3g} times its scale. If the plan's scale is wrong, give "
      "{} {}; if the capture's is, {}{}.",
      diagnosis.mirror ? "mirrored and " : "", scale, scale_flag(plan),
      plan.form == PlanForm::kCad || plan.form == PlanForm::kModel
          ? nearest_unit(plan.unit / scale)
          : fmt::format("{:.4g}", plan.unit / scale),
      capture_flag, diagnosis.mirror ? fmt::format("; and {}", mirror_flag) : "");
}

std::string advice_on_path(const SurveyOptions& options, const Findings& findings) {
  const Verdict& verdict = findings.verdict;
  if (verdict.placements.empty() && options.scale == SurveyOptions::Scale::kFixed)
    return " If the path is not in metres, leave out --scale fixed.";
  const bool has_storeys = options.storey.empty() && findings.plan.storeys.size() > 1;
  const char* const storey = has_storeys ? " --storey NAME tells the floor." : "";
  if (options.ties.size() > 1) {
    return fmt::format(" Check the ties{}, or confirm the path in `onplan studio`.{}",
                       findings.other_parts.empty() ? "" : ", of which each part needs two",
                       storey);
  }
  const bool needs_more = verdict.presence < kSure && verdict.status == Status::kAmbiguous;
  return fmt::format(
      "{}{}{}",
      needs_more && verdict.has_one_place()
          ? ""
          : " --near X,Y or --tie TIME=X,Y chooses among the places.",
      needs_more ? " To be sure, walk further, or confirm the place in `onplan studio`." : "",
      storey);
}

// It lies well on the plan, as so little would on any.
bool is_too_small(const Verdict& verdict) {
  constexpr double kTwoRooms = 35;  // Metres of surface.
  if (verdict.placements.empty()) return false;
  const Fit& fit = verdict.placements.front().refined.fit;
  return fit.seen < kTwoRooms && 2 * fit.supported > fit.seen;
}

}  // namespace

void warn_of_skipped(const Plan& plan, Warnings& warnings) {
  std::vector<Reading::Skipped> skipped = plan.reading.skipped;
  std::erase_if(skipped, std::mem_fn(&Reading::Skipped::minor));
  if (skipped.empty()) return;
  warnings.push_back(fmt::format(
      "Of the plan, {} is left out: {}.{}", skipped.front().what, skipped.front().why,
      skipped.size() > 1 ? fmt::format(" `onplan plan` lists {} more.", skipped.size() - 1) : ""));
}

void add_advice(const SurveyOptions& options, const CaptureSource& capture, Findings& findings) {
  Verdict& verdict = findings.verdict;
  findings.warnings.insert(findings.warnings.end(), verdict.warnings.begin(),
                           verdict.warnings.end());
  if (verdict.diagnosis) {
    verdict.reason += advice_on(*verdict.diagnosis, options, capture, findings.plan);
  } else if (capture.is_bare_path() && verdict.status != Status::kLocated) {
    verdict.reason += advice_on_path(options, findings);
  } else if (verdict.status == Status::kAmbiguous &&
             (verdict.has_one_place() || verdict.presence < kSure)) {
    verdict.reason += " A longer capture would settle it, or confirm the place in `onplan studio`.";
  } else if (verdict.status == Status::kAmbiguous &&
             verdict.placements[0].refined.placement.storey !=
                 verdict.placements[1].refined.placement.storey) {
    verdict.reason +=
        options.storey.empty()
            ? " They are on different storeys; --storey NAME narrows it."
            : " One is not on the storey named: check --storey, or choose in `onplan studio`.";
  } else if (verdict.status == Status::kAmbiguous) {
    verdict.reason += options.near
                          ? " A smaller radius for --near, or a longer capture, would settle it."
                          : " --near X,Y,RADIUS settles it, with a circle that the capture passes "
                            "through in only one of them.";
  } else if (verdict.status == Status::kNotFound) {
    verdict.reason += is_too_small(verdict)
                          ? " So small a capture fits many buildings; take in more rooms."
                          : " Check that this is the right building and storey.";
  }
}

}  // namespace onplan
