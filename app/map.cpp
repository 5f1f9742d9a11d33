// onplan map
#include <fmt/core.h>

#include "commands.h"
#include "map_arguments.h"
#include "place/overlap.h"
#include "report/result_folder.h"
#include "slam/cloud/cloud_mapper.h"
#include "slam/level_choice.h"
#include "slam/lidar/mapper.h"
#include "slam/saved_map.h"
#include "survey/camera_capture.h"
#include "survey/camera_results.h"
#include "survey/capture_source.h"

namespace onplan {
namespace {

LidarMap map_one_floor(const Recording& recording, const MapArguments& arguments,
                       Warnings& warnings, const Progress& progress) {
  std::vector<LidarMap> maps;
  if (recording.summary().is_3d()) {
    maps = map_clouds(recording, {}, warnings, progress);
  } else {
    maps.push_back(map_recording(recording, {}, warnings, progress));
  }
  if (arguments.options.level)
    return std::move(
        maps[index_of_level(*arguments.options.level, maps.size(), arguments.recording)]);
  const auto longest =
      std::ranges::max_element(maps, {}, [](const LidarMap& map) { return map.path.size(); });
  if (maps.size() > 1) {
    warnings.push_back(fmt::format(
        "The recording has {} floors, and this map is of number {}. --level chooses another.",
        maps.size(), longest - maps.begin() + 1));
  }
  return std::move(*longest);
}

ExitStatus run_map(MapArguments& arguments, Console& console) {
  spare_site_results(arguments.output, "map");
  const LidarOptions options;
  Warnings warnings;
  if (std::filesystem::is_directory(arguments.earlier))
    arguments.earlier /=
        std::filesystem::exists(arguments.earlier / kTrackingFile) ? kTrackingFile : "map.onplan";
  const auto recording = open_laser(arguments.recording, arguments.options, warnings);
  if (!recording) return map_camera(arguments, console);
  refuse_camera_flags(arguments.recording, arguments.options);
  if (!arguments.modes.empty() || !arguments.renew.empty() || !arguments.options.up.empty())
    throw InputError(arguments.recording, "", "this is a laser's recording",
                     "Leave out --mode, --renew and --up, which are for cameras");
  std::optional<LidarMap> earlier;
  if (!arguments.earlier.empty()) earlier = read_saved_map(arguments.earlier, options);
  const RecordingSummary& summary = recording->summary();
  std::vector<std::filesystem::path> inputs = summary.files;
  inputs.push_back(arguments.earlier);
  OutputFolder folder = map_folder(arguments.output, inputs);

  LidarMap map = map_one_floor(*recording, arguments, warnings, console.progress());
  if (earlier) {
    console.progress()("Joining", 0);
    const std::optional<Overlap> overlap = find_overlap(*earlier, map, options);
    if (!overlap || !extend_map(*earlier, std::move(map), *overlap, options))
      return refuse_stranger(console, warnings);
    map = std::move(*earlier);
  }
  const Evidence evidence = evidence_of(map, options);
  write_map(map, evidence, folder);

  const double area =
      square(evidence.map.frame.resolution) *
      static_cast<double>(std::ranges::count(evidence.map.grid.cells(), Occupancy::kFree));
  std::string text = fmt::format(
      "Mapped {} scans; the map has {:.0f} square metres of free space.\n", map.path.size(), area);
  for (const Laser& laser : summary.lasers) {
    if (laser.used)
      text += fmt::format("  Laser {}: {}\n", laser.name, describe_mount(laser.base_from_laser));
  }
  for (const Lidar& lidar : summary.lidars) {
    if (lidar.used)
      text += fmt::format("  3D lidar {}: {}\n", lidar.name, describe_mount(lidar.base_from_lidar));
  }
  text += fmt::format("  Odometry: {}\nPreview: {}\n",
                      summary.odometry.empty() ? "none" : summary.odometry,
                      (arguments.output / "map.png").string());
  console.print(text,
                {{"status", "mapped"},
                 {"scans", map.path.size()},
                 {"free_area_m2", rounded(area, 1)},
                 {"warnings", warnings}},
                warnings);
  return kDone;
}

}  // namespace

ExitStatus refuse_stranger(Console& console, const Warnings& warnings) {
  const std::string reason =
      "The recording shares no unmistakable place with the saved map; nothing was written. "
      "Record some more of what the map shows.";
  console.print("not_found: " + reason + "\n",
                {{"status", "not_found"}, {"reason", reason}, {"warnings", warnings}}, warnings);
  return kNotLocated;
}

void add_map(Console& console) {
  const auto arguments = std::make_shared<MapArguments>();
  CLI::App& command =
      console.add_command("map",
                          {"Inputs", "Make a map from a recording, with no plan",
                           "onplan map tuesday.bag --extend monday/map.onplan -o tuesday"},
                          [&console, arguments] { return run_map(*arguments, console); });
  add_path(command, "RECORDING", arguments->recording,
           "A ROS bag, a CARMEN log, a video or a folder of frames")
      ->required();
  add_output(command, arguments->output)->required();
  add_path(command, "--extend", arguments->earlier, "Add to this saved map, in its frame")
      ->type_name("MAP");
  add_level_flag(command, arguments->options.level);
  add_recording_flags(command, arguments->options);
  command
      .add_option(
          "--mode", arguments->modes,
          "mapping, or localization, which leaves the map as it is; from TIME on; repeatable")
      ->type_name("[TIME=]MODE")
      ->allow_extra_args(false)
      ->group("Cameras");
  command
      .add_option("--renew", arguments->renew,
                  "Change only this region of the saved map, and replace what it showed")
      ->type_name("X,Y,X,Y")
      ->delimiter(',')
      ->expected(4)
      ->group("Cameras");
  command
      .add_option("--up", arguments->options.up,
                  "The camera's axis that points roughly up (default -y)")
      ->type_name("x|y|-x|-y")
      ->group("Cameras");
}

}  // namespace onplan
