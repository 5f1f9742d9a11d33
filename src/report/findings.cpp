#include "report/findings.h"

#include "report/json.h"

namespace onplan {
namespace {

constexpr int kResultFormat = 1;

Similarity2 plan_from_capture(const Findings& findings, const Placement& placement) {
  Similarity2 result = plan_from_capture(findings.evidence, placement, false);
  result.scale *= findings.evidence_from_capture.scale;
  result.mirror = findings.evidence_from_capture.mirror;
  return result;
}

std::array<std::array<double, 4>, 3> as_matrix(const Similarity2& transform, double elevation) {
  const Vec2 shift = transform * Vec2(0, 0);
  const Vec2 x = transform.scale * transform.rigid.rotate({1, 0});
  const Vec2 y = transform.mirror ? Vec2(-left_of(x)) : left_of(x);
  return {{{x.x(), y.x(), 0, shift.x()},
           {x.y(), y.y(), 0, shift.y()},
           {0, 0, transform.scale, elevation}}};
}

}  // namespace

SurveyResult summarise(const Findings& findings) {
  SurveyResult result{findings.verdict.status, findings.verdict.reason, findings.warnings};
  for (const auto& [refined, probability] : findings.verdict.placements) {
    const Storey& storey = findings.plan.storeys[refined.placement.storey];
    result.placements.push_back(
        {storey.name, probability,
         as_matrix(plan_from_capture(findings, refined.placement), storey.elevation)});
  }
  if (findings.plan.metric && findings.plan.form == PlanForm::kPicture)
    result.plan_resolution = findings.plan.unit;
  return result;
}

std::string status_name(Status status) {
  constexpr std::array kNames{"located", "ambiguous", "not_found"};
  return kNames.at(static_cast<size_t>(status));
}

std::string result_json(const Findings& findings) {
  const SurveyResult result = summarise(findings);
  Json placements = Json::array();
  for (size_t i = 0; i < result.placements.size(); ++i) {
    const Refined& refined = findings.verdict.placements[i].refined;
    placements.push_back({{"storey", result.placements[i].storey},
                          {"probability", rounded(result.placements[i].probability, 6)},
                          {"plan_from_capture", result.placements[i].plan_from_capture},
                          {"seen_m", rounded(refined.fit.seen, 3)},
                          {"on_plan_m", rounded(refined.fit.supported, 3)},
                          {"seen_through_m", rounded(refined.fit.crossed, 1)},
                          {"bend_m", rounded(refined.bend, 3)}});
  }
  Json capture{{"file", findings.capture.filename()},
               {"mirrored", findings.evidence_from_capture.mirror}};
  if (findings.capture_in_pixels && !result.placements.empty()) {
    capture["resolution"] = result.placements.front().plan_from_capture[2][2];
  }
  return dump({{"format", kResultFormat},
               {"status", status_name(result.status)},
               {"reason", result.reason},
               {"warnings", result.warnings},
               {"plan",
                {{"file", findings.plan.files.front().filename()},
                 {"resolution", result.plan_resolution ? Json(*result.plan_resolution) : Json()}}},
               {"capture", capture},
               {"placements", placements}});
}

}  // namespace onplan
