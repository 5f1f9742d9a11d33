#include "survey/advice.h"

#include <fmt/core.h>

namespace onplan {
namespace {

std::string advice_on(const Diagnosis& diagnosis, const SurveyOptions& options,
                      const CaptureSource& capture, const Plan& plan) {
  const char* const mirror_flag = options.mirror ? "leave out --mirror" : "add --mirror";
  if (!diagnosis.scale) {
    return fmt::format(
        " It fits far better {}: {}.",
        options.mirror ? "as it is" : "mirrored, so the drawing or the laser is turned over",
        mirror_flag);
  }
  const double scale = *diagnosis.scale;
  const std::optional<double> map_resolution = capture.resolution();
  return fmt::format(
      " It fits far better {}at {:.3g} times its scale. If the plan's scale is wrong, give "
      "--plan-resolution {:.4g}; if the capture's is, {}{}.",
      diagnosis.mirror ? "mirrored and " : "", scale,
      plan.storeys.front().ground.frame.resolution / scale,
      map_resolution ? fmt::format("--map-resolution {:.4g}", *map_resolution * scale)
                     : "--scale free",
      diagnosis.mirror ? fmt::format("; and {}", mirror_flag) : "");
}

}  // namespace

void add_advice(const SurveyOptions& options, const CaptureSource& capture, Findings& findings) {
  Verdict& verdict = findings.verdict;
  findings.warnings.insert(findings.warnings.end(), verdict.warnings.begin(),
                           verdict.warnings.end());
  if (verdict.diagnosis) {
    verdict.reason += advice_on(*verdict.diagnosis, options, capture, findings.plan);
  } else if (verdict.status == Status::kAmbiguous) {
    verdict.reason += options.near
                          ? " A smaller radius for --near, or a longer capture, would settle it."
                          : " --near X,Y with any point that the capture passes would settle it.";
  } else if (verdict.status == Status::kNotFound) {
    verdict.reason += " Check that this is the right building and storey.";
  }
}

}  // namespace onplan
