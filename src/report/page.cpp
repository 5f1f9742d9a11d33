#include "report/page.h"

#include <fmt/core.h>

#include "capture/path/camera_path.h"
#include "core/parallel.h"
#include "report/bundle.h"
#include "report/deviations.h"
#include "report/inspection_pictures.h"
#include "report/inventory_folder.h"
#include "report/page_frame.h"

namespace onplan {
namespace {

std::string scale_text(const Findings& findings) {
  const Plan& plan = findings.plan;
  if (!findings.scale_was_solved) return plan.reading.scale;
  return plan.form == PlanForm::kSheet ? fmt::format("1:{:.4g}, solved", plan.unit)
                                       : fmt::format("{:.4g} m a pixel, solved", plan.unit);
}

Json overlay_of(const Storey& storey, const OccupancyMap& map, const Trajectory& trajectory,
                const PageFrame& on_page) {
  constexpr double kPathSpacing = 0.05;  // Metres.
  constexpr double kLongestStep = 3;
  const Nanoseconds pause = longest_usual_pause(trajectory);
  Json lines = Json::array();
  const TimedPose* last = nullptr;
  for (const TimedPose& pose : trajectory) {
    const double step =
        last == nullptr ? INFINITY : (pose.pose.translation() - last->pose.translation()).norm();
    if (step < kPathSpacing) continue;
    if (last == nullptr || (step > kLongestStep && std::abs(pose.time - (&pose - 1)->time) > pause))
      lines.push_back(Json::array());
    lines.back().push_back(on_page(Vec2(pose.pose.translation().head<2>())));
    last = &pose;
  }
  return {{"picture", on_page(draw_seen(map, storey))}, {"path", lines}};
}

Json placement_overlay(const Findings& findings, size_t rank, const PageFrame& on_page) {
  const Evidence& evidence = findings.evidence;
  const Placement& placement = findings.verdict.placements[rank].refined.placement;
  const bool inspected = rank == 0 && !findings.inspected.empty();
  Json overlay = overlay_of(
      findings.plan.storeys[placement.storey],
      inspected ? findings.inspected[0].inspection.map : placed_map(evidence, placement),
      inspected ? findings.inspected[0].path : placed_path(evidence, placement), on_page);
  Box2 bounds;
  const Similarity2 whole = plan_from_capture(evidence, placement, false);
  for (const SurfacePoint& point : evidence.surface()) bounds.extend(whole * point.position);
  for (size_t i = 0; i < placement.poses.size() && evidence.walk; ++i)
    bounds.extend(placement.plan_from_piece(i).rigid.translation());
  overlay.update({{"storey", placement.storey},
                  {"bounds", on_page(bounds)},
                  {"centre", on_page(placed_centre(evidence, placement))}});
  return overlay;
}

// What the page shows of an inspected storey beyond `deviations.json`.
Json sheet_of(const Findings& findings, size_t index, const PageFrame& on_page) {
  const auto& [inspection, path] = findings.inspected[index];
  const Storey& storey = findings.storey_of(inspection);
  Region fittings;
  for (const Element& element : storey.elements) {
    if (element.is_obstacle() && !element.is_wall_or_column()) append(fittings, element.outline);
  }
  Json spots = Json::array();
  for (const auto& [point, error, offset] : inspection.discrepancy.spots)
    spots.push_back({on_page(point), rounded(error, 4)});
  return {{"storey", inspection.placement.storey},
          {"overlay", index == 0 ? Json() : overlay_of(storey, inspection.map, path, on_page)},
          {"floor", on_page(draw_floor(storey))},
          {"fittings", to_json(fittings)},
          {"spots", spots},
          {"hottest", hottest_error(inspection.discrepancy)}};
}

Json storey_pictures(const Plan& plan, const PageFrame& on_page) {
  Json storeys = Json::array();
  for (const Storey& storey : plan.storeys) {
    const bool empty = storey.faces.points().empty();
    storeys.push_back(empty ? Json()
                            : Json{{"picture", on_page(draw_storey(storey))},
                                   {"bounds", on_page(bounds_of(storey.faces.points()))}});
  }
  return storeys;
}

}  // namespace

std::string report_page(const Findings& findings) {
  const PageFrame on_page(findings.plan);
  Json storeys;
  Json deviations;
  std::vector<Json> overlays(findings.verdict.placements.size());
  std::vector<Json> sheets(findings.inspected.size());
  in_parallel({[&] { storeys = storey_pictures(findings.plan, on_page); },
               [&] { deviations = deviations_json(findings); },
               [&] {
                 parallel_for(overlays.size(), [&](size_t i) {
                   overlays[i] = placement_overlay(findings, i, on_page);
                 });
               },
               [&] {
                 for (size_t i = 0; i < sheets.size(); ++i)
                   sheets[i] = sheet_of(findings, i, on_page);
               }});
  Json notes = Json::array();
  for (const Note& note : findings.notes) {
    notes.push_back({{"text", note.text},
                     {"storey_name", findings.plan.storeys[note.storey].name},
                     {"point", on_page(note.position)}});
  }
  return bundle(
      "report",
      {{"result", Json::parse(result_json(findings))},
       {"deviations", std::move(deviations)},
       {"scale", scale_text(findings)},
       {"metric", findings.plan.metric},
       {"origin", {on_page.origin.x(), on_page.origin.y()}},
       {"storeys", storeys},
       {"overlays", overlays},
       {"notes", notes},
       {"inventory", findings.inventory ? inventory_json(*findings.inventory, true) : Json()},
       {"sheets", sheets}});
}

}  // namespace onplan
