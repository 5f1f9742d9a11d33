#include "report/result_folder.h"

#include "core/parallel.h"
#include "core/ros_map.h"
#include "report/json.h"
#include "report/page.h"
#include "report/pictures.h"
#include "sim/ros_log.h"
#include "slam/saved_map.h"

namespace onplan {
namespace {

Json to_json(const SiteChange& change) {
  constexpr std::array kKinds{"moved_wall", "missing_wall", "extra_wall", "shut_door", "clutter"};
  const auto& [pose, size] = change.block;
  return {{"kind", kKinds.at(change.kind)},
          {"x", rounded(pose.translation().x(), 4)},
          {"y", rounded(pose.translation().y(), 4)},
          {"angle_deg", rounded(degrees(pose.angle()), 3)},
          {"size", {rounded(size.x(), 4), rounded(size.y(), 4)}},
          {"offset", {rounded(change.offset.x(), 4), rounded(change.offset.y(), 4)}}};
}

}  // namespace

void write_survey(const Findings& findings, const std::optional<PointTable>& points,
                  OutputFolder& folder) {
  const Evidence& evidence = findings.evidence;
  const auto& placements = findings.verdict.placements;
  std::vector<OccupancyMap> maps(placements.size());
  parallel_for(maps.size(),
               [&](size_t i) { maps[i] = placed_map(evidence, placements[i].refined.placement); });

  for (const char* name : {"map.yaml", "map.pgm", "map.png", "trajectory.tum", "points.csv"})
    folder.retire(name);
  if (!placements.empty()) {
    const Placement& best = placements.front().refined.placement;
    write_ros_map(maps.front(), folder);
    Trajectory path = placed_path(evidence, best);
    for (TimedPose& step : path)
      step.pose.translation().z() = findings.plan.storeys[best.storey].elevation;
    if (!path.empty()) folder.add("trajectory.tum", format_tum(path));
    if (points) {
      folder.add("points.csv", points->carried([&](const Vec2& in_capture) {
        const Vec2 point = findings.evidence_from_capture * in_capture;
        return bend_at(evidence, best, point) * point;
      }));
    }
  }
  folder.add("report.html", report_page(findings, maps));
  folder.add("result.json", result_json(findings));
  folder.commit();
}

void write_map(const LidarMap& map, const Evidence& evidence, OutputFolder& folder) {
  const Trajectory path = placed_path(evidence, rigid_placement(evidence, 0, {}));
  for (const char* name : {"result.json", "report.html", "points.csv"}) folder.retire(name);
  write_ros_map(evidence.map, folder);
  folder.add("map.png", draw_preview(evidence.map, path));
  folder.add("trajectory.tum", format_tum(path));
  folder.add("map.onplan", encode_saved_map(map));
  folder.commit();
}

void write_simulation(const Simulation& simulation, const SimOptions& options,
                      OutputFolder& folder) {
  Json changes = Json::array();
  for (const SiteChange& change : simulation.changes) changes.push_back(to_json(change));
  folder.add("recording.mcap", encode_bag(simulation.log));
  folder.add("truth.tum", format_tum(simulation.truth));
  folder.add("truth.json", dump({{"format", 1},
                                 {"simulated", true},
                                 {"seed", options.seed},
                                 {"storey", simulation.storey},
                                 {"changes", changes}}));
  folder.commit();
}

}  // namespace onplan
