// onplan tidy
#include <fmt/core.h>

#include "capture/map_capture.h"
#include "commands.h"
#include "core/file_kind.h"
#include "core/picture.h"
#include "core/ros_map.h"
#include "perceive/map_translation.h"
#include "report/dxf_writer.h"
#include "report/pictures.h"
#include "survey/settings.h"

namespace onplan {
namespace {

struct TidyArguments {
  std::filesystem::path map;
  SurveyOptions options;
  std::filesystem::path weights;
};

ExitStatus run_tidy(const TidyArguments& arguments, Console& console) {
  const SurveyOptions& options = arguments.options;
  check(options);
  if (std::filesystem::is_directory(arguments.map))
    throw InputError(arguments.map, "", "this is a folder", "Give the map.yaml in it");
  if (const FileKind kind = identify(arguments.map);
      kind != FileKind::kRosMap && kind != FileKind::kPicture)
    throw InputError(arguments.map, "", "this is " + describe(kind),
                     "Give a map.yaml or a picture; `onplan map` makes one of a recording");
  Warnings warnings;
  MapCapture capture = read_map_capture(arguments.map, options.map_resolution, warnings);
  if (!capture.metric) {
    capture.map.frame.resolution = 0.05;
    warnings.emplace_back(
        "The picture is taken to have 0.05 m a pixel. If it has not, give --map-resolution.");
  }
  const std::vector<Occupancy>& cells = capture.map.grid.cells();
  if (2 * std::ranges::count(cells, Occupancy::kOccupied) >
      std::ranges::count(cells, Occupancy::kFree))
    warnings.emplace_back(
        "The picture has far more dark than a SLAM map has. Check that it is one.");
  capture.files.push_back(arguments.weights);
  spare_site_results(options.output);
  OutputFolder folder(options.output, capture.files, {"tidy.json"});
  const auto [map, walls] = tidied(capture.map, arguments.weights, console.progress());
  if (walls.empty())
    throw InputError(arguments.map, "", "nothing in the map looks like a wall",
                     "Check its resolution, and that its floor is white");
  DxfWriter dxf(0);
  dxf.add_outline("WALLS", 7, walls);
  folder.add("plan.dxf", fmt::format("999\n{}\n{}", kTidiedMark, dxf.finish()));
  folder.add("map.png", with_comment(draw_preview(map, {}), kTidiedMark));
  write_ros_map(map, folder, "map", kTidiedMark);
  const Json json{{"format", 1}, {"outlines", walls.size()}, {"warnings", warnings}};
  folder.add("tidy.json", dump(json));
  folder.commit();
  console.print(
      fmt::format("Tidied. It is for drawing, and not for measuring.\nPicture: {}\nDrawing: {}\n",
                  (options.output / "map.png").string(), (options.output / "plan.dxf").string()),
      json, warnings);
  return kDone;
}

}  // namespace

void add_tidy(Console& console) {
  const auto arguments = std::make_shared<TidyArguments>();
  CLI::App& command =
      console.add_command("tidy",
                          {"Laboratory", "Redraw a SLAM map as a clean plan, as picture and DXF",
                           "onplan tidy monday/map.yaml -o clean"},
                          [&console, arguments] { return run_tidy(*arguments, console); });
  add_path(command, "MAP", arguments->map, "A ROS map's YAML file, or a picture")->required();
  add_output(command, arguments->options.output)->required();
  add_optional(command, "--map-resolution", arguments->options.map_resolution, "M",
               "Metres a pixel, in place of the YAML's (default 0.05 for a bare picture)");
  add_path(command, "--weights", arguments->weights, "The network, if you have trained your own")
      ->type_name("FILE");
}

}  // namespace onplan
