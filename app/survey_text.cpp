#include "survey_text.h"

#include <fmt/core.h>

#include "report/deviations.h"
#include "report/inventory_folder.h"

namespace onplan {
namespace {

std::string inspection_text(const Storey& storey, const Inspection& inspection) {
  constexpr size_t kMostFaultsListed = 8;
  std::string text = storey.name + ":";
  for (size_t i = 0; i < kConditionNames.size(); ++i) {
    text += fmt::format(
        "{} {} {}", i > 0 ? "," : "",
        std::ranges::count(inspection.deviations, static_cast<Condition>(i), &Deviation::condition),
        kConditionNames.at(i));
  }
  text += fmt::format("; {:.0f}% of the walls seen\n", 100 * inspection.walls_seen);
  if (inspection.resolves)
    text += fmt::format("  Offsets under {:.0f} mm do not show as faults.\n",
                        std::ceil(1000 * *inspection.resolves));
  size_t flagged = 0;
  for (const Deviation& deviation : inspection.deviations) {
    if (!deviation.is_flagged() || ++flagged > kMostFaultsListed) continue;
    const Vec2& middle = deviation.box.pose.translation();
    text += fmt::format("  {}, at {:.1f},{:.1f}\n", headline_of(deviation), middle.x(), middle.y());
  }
  return flagged > kMostFaultsListed
             ? text + fmt::format("  and {} more\n", flagged - kMostFaultsListed)
             : text;
}

}  // namespace

std::string survey_text(const Findings& findings, const std::filesystem::path& folder) {
  const Verdict& verdict = findings.verdict;
  std::string text = fmt::format("{}: {}\n", status_name(verdict.status), verdict.reason);
  const size_t shown = verdict.status == Status::kAmbiguous ? verdict.placements.size()
                                                            : verdict.status == Status::kLocated;
  const std::vector<Storey>& storeys = findings.plan.storeys;
  for (size_t i = 0; i < shown; ++i) {
    const auto& [refined, probability] = verdict.placements[i];
    const Vec2 centre = placed_centre(findings.evidence, refined.placement);
    const double angle =
        plan_from_capture(findings.evidence, refined.placement, false).rigid.angle();
    text +=
        fmt::format("  {}. {}around {:.1f},{:.1f}, turned {:.1f} degrees, probability {:.3f}\n",
                    i + 1, storeys.size() > 1 ? storeys[refined.placement.storey].name + ", " : "",
                    centre.x(), centre.y(), degrees(angle), probability);
  }
  const SurveyResult result = summarise(findings);
  if (shown > 0 && findings.scale_was_solved) {
    text += result.plan_resolution
                ? fmt::format("  The plan has {:.4g} m a pixel.\n", *result.plan_resolution)
                : fmt::format("  The sheet's scale is 1:{:.4g}.\n", findings.plan.unit);
  } else if (shown > 0 && findings.capture_in_pixels) {
    text += fmt::format("  The capture has {:.4g} m a pixel.\n",
                        result.placements[0].plan_from_capture[2][2]);
  }
  if (shown > 0 && findings.evidence.walk) {
    text += fmt::format("  The path has {:.4g} m a unit.\n",
                        Vec3(result.placements[0].plan_from_capture[2].data()).norm());
  }
  for (const InspectedStorey& each : findings.inspected)
    text += inspection_text(findings.storey_of(each.inspection), each.inspection);
  if (findings.inventory) text += inventory_text(*findings.inventory);
  return text +
         fmt::format("Report: {}\n",
                     std::filesystem::absolute(folder / "report.html").lexically_normal().string());
}

}  // namespace onplan
