// onplan info
#include <fmt/core.h>

#include "capture/recording.h"
#include "commands.h"
#include "core/file_kind.h"
#include "core/ros_map.h"
#include "core/tones.h"
#include "plan_text.h"
#include "report/plan_folder.h"
#include "slam/saved_map.h"

namespace onplan {
namespace {

struct InfoArguments {
  std::filesystem::path file;
  RecordingOptions options;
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
                      first, last, scan.angle_step < 0 ? ", clockwise" : "", describe_mount(laser),
                      percent(census.hits()), percent(census.no_returns()),
                      std::isfinite(constant) ? fmt::format(" (written as {} m)", constant) : "",
                      percent(census.invalid())),
          {{"name", laser.name},
           {"frame", laser.frame},
           {"used", laser.used},
           {"scans", laser.scans},
           {"beams", scan.ranges.size()},
           {"first_angle_deg", rounded(first, 3)},
           {"last_angle_deg", rounded(last, 3)},
           {"mount", describe_mount(laser)},
           {"hits", census.hits()},
           {"no_returns", census.no_returns()},
           {"invalid", census.invalid()}}};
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
       {"lasers", Json::array()}}};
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
  all.text += fmt::format("Odometry: {}\n", summary.odometry.empty() ? "none" : summary.odometry);
  if (std::ranges::none_of(summary.lasers, &Laser::used)) {
    warnings.emplace_back("There are no level laser scans, so this cannot be mapped or surveyed.");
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

Description describe_file(const InfoArguments& arguments, Warnings& warnings) {
  const FileKind kind = identify(arguments.file);
  if (kind == FileKind::kRosMap)
    return describe_ros_map(read_ros_map(arguments.file, warnings).map);
  if (kind == FileKind::kPicture) {
    const auto [text, json] = describe_grid("picture", read_bare_picture(arguments.file, warnings));
    return {"Picture of unknown scale\n  " + text, json};
  }
  if (is_design(kind)) {
    const Plan plan = read_plan(arguments.file, {}, warnings);
    return {plan_text(plan), plan_json(plan, warnings)};
  }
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
  return describe_recording(open_recording(arguments.file, arguments.options, warnings)->summary(),
                            warnings);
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
