#include "report/findings.h"

#include "report/json.h"

namespace onplan {
namespace {

constexpr int kResultFormat = 1;

SurveyPlacement summary_of(const Findings& findings, const Evidence& evidence,
                           const Ranked& ranked) {
  const Placement& placement = ranked.refined.placement;
  const Storey& storey = findings.plan.storeys[placement.storey];
  Similarity2 transform = plan_from_capture(evidence, placement, false);
  transform.scale *= findings.evidence_from_capture.scale;
  transform.mirror ^= findings.evidence_from_capture.mirror;
  const Vec2 shift = transform * Vec2(0, 0);
  const Vec2 x = transform.scale * transform.rigid.rotate({1, 0});
  const Vec2 y = transform.mirror ? Vec2(-left_of(x)) : left_of(x);
  const double z = placement.turned_over ? -transform.scale : transform.scale;
  const Eigen::Matrix<double, 3, 4> plan_from_level{
      {x.x(), y.x(), 0, shift.x()},
      {x.y(), y.y(), 0, shift.y()},
      {0, 0, z, storey.elevation + (evidence.walk ? Walk::kEyeHeight : 0)}};
  const Eigen::Matrix<double, 3, 4> whole = plan_from_level * evidence.level_from_capture.matrix();
  SurveyPlacement summary{storey.name, ranked.probability};
  for (int i = 0; i < 3; ++i)
    std::ranges::copy(whole.row(i), summary.plan_from_capture.at(i).begin());
  return summary;
}

Json placements_json(const Findings& findings, const Evidence& evidence, const Verdict& verdict) {
  Json placements = Json::array();
  for (const Ranked& ranked : verdict.placements) {
    const Refined& refined = ranked.refined;
    const SurveyPlacement summary = summary_of(findings, evidence, ranked);
    placements.push_back({{"storey", summary.storey},
                          {"probability", rounded(summary.probability, 6)},
                          {"plan_from_capture", summary.plan_from_capture},
                          {"seen_m", rounded(refined.fit.seen, 3)},
                          {"on_plan_m", rounded(refined.fit.supported, 3)},
                          {"seen_through_m", rounded(refined.fit.crossed, 1)},
                          {"bend_m", rounded(refined.bend, 3)}});
    if (evidence.walk)
      placements.back().update(
          {{"walked_m", rounded(refined.fit.walked, 1)}, {"spread_m", rounded(refined.spread, 3)}});
  }
  return placements;
}

Json other_parts_json(const Findings& findings) {
  Json parts = Json::array();
  for (const auto& [evidence, verdict] : findings.other_parts) {
    parts.push_back({{"start", to_seconds(evidence.path.front().time)},
                     {"end", to_seconds(evidence.path.back().time)},
                     {"status", status_name(verdict.status)},
                     {"reason", verdict.reason},
                     {"by_hand", verdict.by_hand},
                     {"placements", placements_json(findings, evidence, verdict)}});
  }
  return parts;
}

SurveyDeviation summary_of(const Storey& storey, const Deviation& deviation) {
  const Vec2& middle = deviation.box.pose.translation();
  SurveyDeviation row{deviation.id, std::string(name_of(deviation.kind)),
                      storey.name,  std::string(name_of(deviation.condition)),
                      middle.x(),   middle.y()};
  if (deviation.offset)
    std::tie(row.offset, row.sigma) = std::pair(deviation.offset->value, deviation.offset->sigma);
  if (deviation.rotation) row.rotation_degrees = degrees(deviation.rotation->value);
  row.seen = deviation.seen;
  return row;
}

Json inspection_json(const Storey& storey, const Inspection& inspection) {
  Json counts = Json::object();
  for (size_t i = 0; i < kConditionNames.size(); ++i) {
    counts[std::string(kConditionNames.at(i))] =
        std::ranges::count(inspection.deviations, static_cast<Condition>(i), &Deviation::condition);
  }
  const Discrepancy& errors = inspection.discrepancy;
  return {{"storey", storey.name},
          {"counts", counts},
          {"resolves_m", to_json(inspection.resolves, 4)},
          {"floor_seen", rounded(inspection.floor_seen, 3)},
          {"walls_seen", rounded(inspection.walls_seen, 3)},
          {"error", errors.spots.empty() ? Json()
                                         : Json{{"mean_m", rounded(errors.mean, 4)},
                                                {"max_m", rounded(errors.worst.error, 4)},
                                                {"max_at", to_json(errors.worst.on_plan, 3)},
                                                {"anchored", errors.anchored}}}};
}

}  // namespace

void Findings::for_each_deviation(
    const std::function<void(const Storey&, const Deviation&)>& visit) const {
  for (const InspectedStorey& each : inspected) {
    for (const Deviation& deviation : each.inspection.deviations)
      visit(storey_of(each.inspection), deviation);
  }
}

Vec2 Findings::to_evidence(const Vec2& in_capture) const {
  const Eigen::Affine3d& level_from_capture = evidence.level_from_capture;
  const Vec3 point = level_from_capture * Vec3(in_capture.x(), in_capture.y(), 0);
  const Vec3 capture_z = level_from_capture.linear().col(2);
  return evidence_from_capture * Vec2((point - point.z() / capture_z.z() * capture_z).head<2>());
}

SurveyResult summarise(const Findings& findings) {
  SurveyResult result{findings.verdict.status, findings.verdict.reason, findings.warnings};
  for (const Ranked& ranked : findings.verdict.placements)
    result.placements.push_back(summary_of(findings, findings.evidence, ranked));
  findings.for_each_deviation([&](const Storey& storey, const Deviation& deviation) {
    result.deviations.push_back(summary_of(storey, deviation));
  });
  for (const InspectedStorey& each : findings.inspected)
    result.resolves = std::max(result.resolves, each.inspection.resolves);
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
  Json capture{{"file", findings.capture.filename()},
               {"mirrored", findings.evidence_from_capture.mirror}};
  if (findings.capture_in_pixels && !result.placements.empty()) {
    capture["resolution"] = result.placements.front().plan_from_capture[2][2];
  }
  Json inspections = Json::array();
  for (const InspectedStorey& each : findings.inspected)
    inspections.push_back(inspection_json(findings.storey_of(each.inspection), each.inspection));
  return dump({{"format", kResultFormat},
               {"status", status_name(result.status)},
               {"reason", result.reason},
               {"by_hand", findings.verdict.by_hand},
               {"revision", findings.revision ? Json(*findings.revision) : Json()},
               {"labels", findings.inventory ? Json(findings.inventory->labels.size()) : Json()},
               {"resolves_m", to_json(result.resolves, 4)},
               {"warnings", result.warnings},
               {"plan",
                {{"file", findings.plan.files.front().filename()},
                 {"resolution", result.plan_resolution ? Json(*result.plan_resolution) : Json()}}},
               {"capture", capture},
               {"placements", placements_json(findings, findings.evidence, findings.verdict)},
               {"other_parts", other_parts_json(findings)},
               {"inspections", inspections}});
}

}  // namespace onplan
