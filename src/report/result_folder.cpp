#include "report/result_folder.h"

#include "core/ros_map.h"
#include "report/as_built.h"
#include "report/bcf.h"
#include "report/deviations.h"
#include "report/film_folder.h"
#include "report/inspection_pictures.h"
#include "report/inventory_folder.h"
#include "report/page.h"
#include "report/pictures.h"
#include "sim/ros_log.h"
#include "slam/saved_map.h"
#include "slam/visual/saved_camera_map.h"

namespace onplan {
namespace {

Json truth_of(const Part& part, double seen) {
  constexpr std::array kAdded{"", "extra_wall", "door_leaf", "clutter"};
  const auto [pose, size] = rectangle_round(part.element.outline);
  const bool planned = part.origin == Part::kPlanned;
  Json json{{"id", planned ? Json(part.element.id) : Json()},
            {"kind", planned ? name_of(part.element.kind) : kAdded.at(part.origin)},
            {"middle", to_json(pose.translation(), 4)},
            {"angle_deg", rounded(degrees(pose.angle()), 3)},
            {"size", to_json(size, 4)},
            {"seen", rounded(seen, 3)}};
  if (planned) {
    json.update({{"missing", part.missing},
                 {"glass", part.element.glass},
                 {"shift", to_json(part.shift, 5)},
                 {"rotation_deg", rounded(degrees(part.rotation), 4)},
                 {"lean", to_json(part.lean, 5)}});
  }
  return json;
}

void retire_survey(OutputFolder& folder) {
  for (const char* name : {"result.json", "report.html", "map.png", "trajectory.tum", "points.csv",
                           "deviations.csv", "deviations.json", "doors.csv", "rooms.csv",
                           "offsets.csv", "issues.bcf", "as-built.geojson", "registered.tum"})
    folder.retire(name);
  for (size_t i = 0; i == 0 || folder.holds(numbered("heatmap", i, ".png")); ++i) {
    for (const auto& [stem, ending] :
         {std::pair("map", ".yaml"), {"map", ".pgm"}, {"heatmap", ".png"}, {"as-built", ".dxf"}})
      folder.retire(numbered(stem, i, ending));
  }
}

void retire_map(OutputFolder& folder) {
  constexpr size_t kMostPieces = 1000;
  retire_survey(folder);
  // That of a camera's map. Any other of this name is the user's.
  if (folder.holds("map.onplan") && folder.holds("frames.csv")) folder.retire("cloud.ply");
  for (const char* name : {"survey.json", "frames.csv", "tracking.onplan", "sightings.json"})
    folder.retire(name);
  write_inventory(std::nullopt, folder);
  for (size_t i = 1; i < kMostPieces; ++i) {
    if (folder.holds(numbered("trajectory", i, ".tum")))
      folder.retire(numbered("trajectory", i, ".tum"));
  }
}

void write_inspections(Findings& findings, OutputFolder& folder) {
  Trajectory path;
  for (size_t i = 0; i < findings.inspected.size(); ++i) {
    const Inspection& inspection = findings.inspected[i].inspection;
    const Storey& storey = findings.storey_of(inspection);
    write_ros_map(inspection.map, folder, numbered("map", i));
    folder.add(numbered("heatmap", i, ".png"), heat_map(storey, inspection.discrepancy));
    folder.add(numbered("as-built", i, ".dxf"), as_built_dxf(storey, inspection));
    std::ranges::copy(findings.inspected[i].path, std::back_inserter(path));
  }
  if (!path.empty()) folder.add("trajectory.tum", format_tum(path));
  folder.add("deviations.csv", deviations_csv(findings));
  folder.add("deviations.json", dump(deviations_json(findings), -1));
  folder.add("doors.csv", doors_csv(findings));
  folder.add("offsets.csv", offsets_csv(findings));
  folder.add("rooms.csv", rooms_csv(findings));
  if (const auto features = as_built_geojson(findings, findings.warnings))
    folder.add("as-built.geojson", *features);
}

void write_best_guess(const Findings& findings, OutputFolder& folder) {
  const Placement& best = findings.verdict.placements.front().refined.placement;
  write_ros_map(placed_map(findings.evidence, best), folder, "map",
                findings.is_tidied ? kTidiedMark : "");
  Trajectory path = placed_path(findings.evidence, best);
  for (TimedPose& step : path)
    step.pose.translation().z() += findings.plan.storeys[best.storey].elevation;
  if (!path.empty()) folder.add("trajectory.tum", format_tum(path));
}

}  // namespace

OutputFolder survey_folder(std::filesystem::path path, std::vector<std::filesystem::path> inputs) {
  OutputFolder folder(std::move(path), std::move(inputs), {"result.json", "survey.json"});
  retire_survey(folder);
  return folder;
}

OutputFolder map_folder(std::filesystem::path path, std::vector<std::filesystem::path> inputs) {
  OutputFolder folder(std::move(path), std::move(inputs), {"map.onplan"});
  retire_map(folder);
  return folder;
}

void write_survey(Findings& findings, const std::optional<PointTable>& points,
                  OutputFolder& folder) {
  const auto& placements = findings.verdict.placements;
  if (!findings.inspected.empty()) {
    write_inspections(findings, folder);
  } else if (!placements.empty()) {
    write_best_guess(findings, folder);
  }
  if (!findings.inspected.empty() || !findings.notes.empty())
    folder.add("issues.bcf", bcf_archive(findings));
  if (points && !placements.empty()) {
    folder.add("points.csv", points->carried([&](const Vec2& in_capture) {
      const Vec2 point = findings.to_evidence(in_capture);
      return bend_at(findings.evidence, placements.front().refined.placement, point) * point;
    }));
  }
  write_inventory(findings.inventory, folder);
  folder.add("report.html", report_page(findings));
  folder.add("result.json", result_json(findings));
  folder.commit();
}

void write_map(const LidarMap& map, const Evidence& evidence, OutputFolder& folder) {
  const Trajectory path = placed_path(evidence, rigid_placement(evidence, 0, {}));
  write_ros_map(evidence.map, folder);
  folder.add("map.png", draw_preview(evidence.map, path));
  folder.add("trajectory.tum", format_tum(path));
  folder.add("map.onplan", encode_saved_map(map));
  folder.commit();
}

void write_map(const visual::CameraMap& map, const OccupancyMap& grid, OutputFolder& folder) {
  write_ros_map(grid, folder);
  folder.add("map.png", draw_preview(grid, map.path_of(0)));
  for (int piece = 0; piece < map.count_pieces(); ++piece) {
    if (const Trajectory path = map.path_of(piece); !path.empty())
      folder.add(numbered("trajectory", piece, ".tum"), format_tum(path));
  }
  folder.add("frames.csv", frames_table(map));
  folder.add("cloud.ply", coloured_cloud(map));
  folder.add("map.onplan", encode_camera_map(map));
  folder.commit();
}

void write_simulation(const Simulation& simulation, const SimOptions& options, OutputFolder& folder,
                      const Progress& progress) {
  const ScratchFolder scratch;
  write_film(simulation, options, scratch, folder, progress);
  Json parts = Json::array();
  for (size_t i = 0; i < simulation.parts.size(); ++i)
    parts.push_back(truth_of(simulation.parts[i], simulation.seen[i]));
  folder.retire("recording.mcap");
  folder.retire("path.tum");
  if (options.path) {
    folder.add("path.tum", format_tum(simulation.log.path));
  } else if (!simulation.film) {
    folder.add("recording.mcap", encode_bag(simulation.log));
  }
  folder.add("truth.tum", format_tum(simulation.truth));
  folder.add("truth.json", dump({{"format", 1},
                                 {"simulated", true},
                                 {"seed", options.seed},
                                 {"storey", simulation.storey},
                                 {"parts", parts}}));
  folder.commit();
}

}  // namespace onplan
