// onplan info
#include <fmt/core.h>

#include "capture/path/camera_path.h"
#include "capture/recording.h"
#include "commands.h"
#include "core/file_kind.h"
#include "core/ros_map.h"
#include "core/tones.h"
#include "plan/folder_plan.h"
#include "plan_text.h"
#include "report/plan_folder.h"
#include "slam/cloud/cloud_floors.h"
#include "slam/saved_map.h"
#include "slam/visual/saved_camera_map.h"
#include "survey/camera_capture.h"

namespace onplan {
namespace {

struct InfoArguments {
  std::filesystem::path file;
  SurveyOptions options;
};

struct Description {
  std::string text;
  Json json;
};

Description describe_laser(const Laser& laser) {
  const RangeScan& scan = laser.first_scan;
  const RangeCensus& census = laser.census;
  const double first = degrees(scan.first_angle);
  const double last =
      first + degrees(scan.angle_step) * (static_cast<double>(scan.ranges.size()) - 1);
  const auto percent = [&](size_t count) {
    return 100.0 * static_cast<double>(count) /
           static_cast<double>(
               std::max<size_t>(census.hits() + census.no_returns() + census.invalid(), 1));
  };
  const float constant = census.no_return_range();
  return {fmt::format("Laser {}{}\n  {} scans of {} beams, from {:.1f} to {:.1f} degrees{}\n  {}\n"
                      "  {:.1f}% hits, {:.1f}% no return{}, {:.1f}% invalid\n",
                      laser.name, laser.used ? "" : " (not used)", laser.scans, scan.ranges.size(),
                      first, last, scan.angle_step < 0 ? ", clockwise" : "",
                      describe_mount(laser.base_from_laser), percent(census.hits()),
                      percent(census.no_returns()),
                      std::isfinite(constant) ? fmt::format(" (written as {} m)", constant) : "",
                      percent(census.invalid())),
          {{"name", laser.name},
           {"frame", laser.frame},
           {"used", laser.used},
           {"scans", laser.scans},
           {"beams", scan.ranges.size()},
           {"first_angle_deg", rounded(first, 3)},
           {"last_angle_deg", rounded(last, 3)},
           {"mount", describe_mount(laser.base_from_laser)},
           {"hits", census.hits()},
           {"no_returns", census.no_returns()},
           {"invalid", census.invalid()}}};
}

Description describe_lidar(const Lidar& lidar) {
  const std::string mount = describe_mount(lidar.base_from_lidar);
  return {fmt::format("3D lidar {}{}\n  {} scans of about {} points, {} times of their own\n  {}\n",
                      lidar.name, lidar.used ? "" : " (not used)", lidar.scans,
                      lidar.points / lidar.scans, lidar.is_timed ? "with" : "without", mount),
          {{"name", lidar.name},
           {"frame", lidar.frame},
           {"used", lidar.used},
           {"scans", lidar.scans},
           {"points", lidar.points},
           {"timed", lidar.is_timed},
           {"mount", mount}}};
}

Description describe_cloud(const PointCloud& cloud, Warnings& warnings) {
  const Vec3 size = size_of(cloud);
  const CloudFloors floors = find_floors(cloud, std::nullopt, warnings);
  const Vec3 up = floors.level_from_cloud.row(2);
  const double tilt = degrees(std::acos(std::min(up.cwiseAbs().maxCoeff(), 1.0)));
  Description all{
      fmt::format("{} cloud of {} points, {:.1f} x {:.1f} x {:.1f} m, {:.1f} degrees off level\n",
                  cloud.format, cloud.points_in_file, size.x(), size.y(), size.z(), tilt),
      {{"kind", "cloud"},
       {"format", cloud.format},
       {"points", cloud.points_in_file},
       {"size_m", {rounded(size.x(), 3), rounded(size.y(), 3), rounded(size.z(), 3)}},
       {"up", {rounded(up.x(), 6), rounded(up.y(), 6), rounded(up.z(), 6)}},
       {"levels_m", Json::array()}}};
  for (const FloorLevel& level : floors.levels) {
    const double rise = level.floor - floors.levels.front().floor;
    all.json["levels_m"].push_back(rounded(rise, 3));
    all.text += fmt::format("  Level {}: floor at {:.2f} m\n", all.json["levels_m"].size(), rise);
  }
  if (floors.levels.empty())
    warnings.emplace_back(
        "No walls show in it. If its unit is not the metre, `survey` needs --cloud-units.");
  return all;
}

Description describe_recording(const RecordingSummary& summary, Warnings& warnings) {
  const double duration = to_seconds(summary.end - summary.start);
  Description all{
      fmt::format("{}{}, {:.1f} s from time {}\n", summary.format,
                  summary.files.size() > 1 ? fmt::format(" in {} files", summary.files.size()) : "",
                  duration, format_time(summary.start)),
      {{"kind", "recording"},
       {"format", summary.format},
       {"start", to_seconds(summary.start)},
       {"duration_s", rounded(duration, 3)},
       {"odometry", summary.odometry.empty() ? Json() : Json(summary.odometry)},
       {"topics", Json::array()},
       {"lasers", Json::array()},
       {"lidars", Json::array()}}};
  for (const auto& [name, type, messages] : summary.topics) {
    all.text +=
        fmt::format("  {:>8}  {}{}\n", messages, name, type.empty() ? "" : "  (" + type + ")");
    all.json["topics"].push_back({{"name", name}, {"type", type}, {"messages", messages}});
  }
  for (const Laser& laser : summary.lasers) {
    const auto [text, json] = describe_laser(laser);
    all.text += text;
    all.json["lasers"].push_back(json);
  }
  for (const Lidar& lidar : summary.lidars) {
    const auto [text, json] = describe_lidar(lidar);
    all.text += text;
    all.json["lidars"].push_back(json);
  }
  all.text += fmt::format("Odometry: {}\n", summary.odometry.empty() ? "none" : summary.odometry);
  if (std::ranges::none_of(summary.lasers, &Laser::used) && !summary.is_3d()) {
    warnings.emplace_back(
        "There are no level laser scans or 3D scans, so this cannot be mapped or surveyed.");
  }
  return all;
}

Description describe_grid(const char* kind, const Grid<Occupancy>& grid) {
  const auto count = [&](Occupancy state) { return std::ranges::count(grid.cells(), state); };
  const auto percent = [&](Occupancy state) {
    return 100.0 * static_cast<double>(count(state)) / static_cast<double>(grid.cells().size());
  };
  return {
      fmt::format(
          "{} x {} pixels: {:.1f}% wall or obstacle, {:.1f}% free, {:.1f}% unknown or outside\n",
          grid.width(), grid.height(), percent(Occupancy::kOccupied), percent(Occupancy::kFree),
          percent(Occupancy::kUnknown)),
      {{"kind", kind},
       {"width", grid.width()},
       {"height", grid.height()},
       {"occupied", count(Occupancy::kOccupied)},
       {"free", count(Occupancy::kFree)},
       {"unknown", count(Occupancy::kUnknown)}}};
}

Description describe_ros_map(const OccupancyMap& map) {
  auto [text, json] = describe_grid("ros_map", map.grid);
  const auto& [resolution, origin] = map.frame;
  json["resolution"] = resolution;
  json["origin"] = {origin.translation().x(), origin.translation().y(), origin.angle()};
  return {
      fmt::format("ROS map, {:.1f} x {:.1f} m at {} m a pixel\n  {}  Origin ({:.3f}, {:.3f}), "
                  "turned {:.1f} degrees\n",
                  map.grid.width() * resolution, map.grid.height() * resolution, resolution, text,
                  origin.translation().x(), origin.translation().y(), degrees(origin.angle())),
      json};
}

Description describe_path(const CameraPath& path) {
  Description all{
      fmt::format("Path from {}{}{}\n", path.format, path.has_clock ? "" : ", with no clock",
                  path.has_orientations ? "" : ", with no orientations"),
      {{"kind", "path"},
       {"format", path.format},
       {"has_clock", path.has_clock},
       {"parts", Json::array()}}};
  for (const auto& [poses, points] : path.parts) {
    double length = 0;
    for (size_t i = 1; i < poses.size(); ++i)
      length += (poses[i].pose.translation() - poses[i - 1].pose.translation()).norm();
    all.text += fmt::format("  {} poses from time {} to {}, {:.4g} units long; {} points\n",
                            poses.size(), format_time(poses.front().time),
                            format_time(poses.back().time), length, points.size());
    all.json["parts"].push_back({{"poses", poses.size()},
                                 {"start", to_seconds(poses.front().time)},
                                 {"end", to_seconds(poses.back().time)},
                                 {"length", length},
                                 {"points", points.size()}});
  }
  return all;
}

Description describe_footage(const FootageSummary& summary) {
  const Rig& rig = summary.rig;
  const Camera& camera = rig.camera;
  const char* const sensor = rig.has_depth ? "depth" : rig.second ? "stereo" : "plain";
  return {
      fmt::format("Camera recording: {}\n  {} frames of {} x {} pixels, {}\n  A {} camera with a "
                  "{} lens, {}\n  Odometry: {}\n",
                  summary.format, summary.shots, camera.width, camera.height,
                  summary.has_clock
                      ? fmt::format("over {:.1f} s", to_seconds(summary.end - summary.start))
                      : "with no clock",
                  sensor, camera.sees_all_round() ? "360-degree" : name_of(camera.lens),
                  rig.focal_is_guessed ? "not calibrated"
                                       : fmt::format("{:.1f} pixels a radian", camera.focal.x()),
                  summary.odometry.empty() ? "none" : summary.odometry),
      {{"kind", "footage"},
       {"format", summary.format},
       {"frames", summary.shots},
       {"start", to_seconds(summary.start)},
       {"end", to_seconds(summary.end)},
       {"size", {camera.width, camera.height}},
       {"sensor", sensor},
       {"lens", name_of(camera.lens)},
       {"focal_px", rig.focal_is_guessed ? Json() : to_json(camera.focal, 3)},
       {"odometry", summary.odometry}}};
}

Description describe_camera_map(const visual::CameraMap& map) {
  return {fmt::format("Saved camera map; keyframes: {}; points: {}; {}; pieces: {}\n",
                      map.map.keyframes.size(), map.map.points.size(),
                      map.is_metric ? "in metres" : "of unknown scale", map.count_pieces()),
          {{"kind", "saved_camera_map"},
           {"keyframes", map.map.keyframes.size()},
           {"points", map.map.points.size()},
           {"metric", map.is_metric},
           {"pieces", map.count_pieces()}}};
}

Description describe_file(const InfoArguments& arguments, Warnings& warnings) {
  const FileKind kind = identify(arguments.file);
  if (kind == FileKind::kRosMap)
    return describe_ros_map(read_ros_map(arguments.file, warnings).map);
  if (kind == FileKind::kPicture) {
    const auto [text, json] = describe_grid("picture", read_bare_picture(arguments.file, warnings));
    return {"Picture of unknown scale\n  " + text, json};
  }
  if (is_path(kind)) return describe_path(read_camera_path(arguments.file, warnings));
  if (is_cloud(kind))
    return describe_cloud(read_point_cloud(arguments.file, std::nullopt, warnings), warnings);
  if (is_design(kind) || holds_drawings(arguments.file)) {
    const Plan plan = read_plan(arguments.file, {}, warnings);
    return {plan_text(plan), plan_json(plan, warnings)};
  }
  if (kind == FileKind::kSavedMap && visual::is_camera_map(arguments.file))
    return describe_camera_map(visual::read_camera_map(arguments.file));
  if (kind == FileKind::kSavedMap) {
    const LidarMap map = read_saved_map(arguments.file, {});
    const auto loops = std::ranges::count_if(map.ties, &Tie::doubtful);
    return {fmt::format("Saved map of {} submaps with {} loop closures, and a path of {} poses\n",
                        map.submaps.size(), loops, map.path.size()),
            {{"kind", "saved_map"},
             {"submaps", map.submaps.size()},
             {"loop_closures", loops},
             {"poses", map.path.size()}}};
  }
  if (const auto recording = open_laser(arguments.file, arguments.options, warnings))
    return describe_recording(recording->summary(), warnings);
  FootageOptions options = footage_options(arguments.options);
  options.full_size = true;
  return describe_footage(open_footage(arguments.file, options, warnings)->summary());
}

}  // namespace

void add_info(Console& console) {
  const auto arguments = std::make_shared<InfoArguments>();
  CLI::App& command = console.add_command(
      "info",
      {"Inputs", "Tell what a file holds and what is wrong with it", "onplan info monday.mcap"},
      [&console, arguments] {
        Warnings warnings;
        auto [text, json] = describe_file(*arguments, warnings);
        json["warnings"] = warnings;
        console.print(text, json, warnings);
        return kDone;
      });
  add_path(command, "FILE", arguments->file, "Any plan or capture")->required();
  add_recording_flags(command, arguments->options);
}

}  // namespace onplan
