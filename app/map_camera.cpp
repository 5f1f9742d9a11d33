// onplan map, for a camera
#include <fmt/core.h>

#include "core/text.h"
#include "map_arguments.h"
#include "report/result_folder.h"
#include "slam/level_choice.h"
#include "slam/visual/camera_evidence.h"
#include "slam/visual/camera_mapper.h"
#include "slam/visual/saved_camera_map.h"
#include "survey/camera_capture.h"
#include "survey/settings.h"

namespace onplan {
namespace {

std::pair<Nanoseconds, visual::Mode> parse_mode(const std::string& text, Nanoseconds start) {
  const size_t sign = text.find('=');
  const auto time = sign == std::string::npos ? start : parse_time(trim(text.substr(0, sign)));
  const std::string name = text.substr(sign + 1);
  if (!time || (name != "mapping" && name != "localization"))
    throw InputError("", "--mode", excerpt(text) + " is not [TIME=]mapping or [TIME=]localization",
                     "Give such as localization, or 90.5=mapping");
  return {*time, name == "mapping" ? visual::Mode::kMapping : visual::Mode::kLocalization};
}

visual::MappingOptions visit_options(const MapArguments& arguments, const FootageSummary& summary) {
  visual::MappingOptions options = mapping_options(arguments.options, summary.rig);
  for (const std::string& text : arguments.modes) {
    const auto [time, mode] = parse_mode(text, summary.start);
    if (time < summary.start || time > summary.end)
      throw InputError(arguments.recording, "--mode",
                       "the recording has no time " + format_time(time),
                       fmt::format("Give one of its own clock, from {} to {}",
                                   format_time(summary.start), format_time(summary.end)));
    options.modes[time] = mode;
  }
  if (!arguments.earlier.empty()) options.earlier = visual::read_camera_map(arguments.earlier);
  if (const std::vector<double>& corners = arguments.renew; !corners.empty()) {
    options.renew = Box2(Vec2(corners[0], corners[1])).extend(Vec2(corners[2], corners[3]));
    if (!(options.renew->volume() > 0 &&
          options.renew->diagonal().norm() + options.renew->center().norm() < 1e8))
      throw InputError("", "--renew", "the corners enclose nothing",
                       "Give two opposite corners in the saved map's frame");
  }
  const auto first = options.modes.begin();
  if (!options.earlier &&
      (options.renew || (first != options.modes.end() && first->first == summary.start &&
                         first->second == visual::Mode::kLocalization)))
    throw InputError("", options.renew ? "--renew" : "--mode", "there is no map to begin with",
                     "Name one with --extend");
  return options;
}

visual::Floor chosen_floor(const visual::CameraMap& map, const MapArguments& arguments,
                           Warnings& warnings) {
  const std::vector<visual::Floor> floors = visual::floors_of(map, 0);
  if (const auto level = arguments.options.level)
    return floors[index_of_level(*level, floors.size(), arguments.recording)];
  const auto longest = std::ranges::max_element(
      floors, {}, [](const visual::Floor& floor) { return floor.keyframes.size(); });
  if (floors.size() > 1)
    warnings.push_back(fmt::format(
        "The recording has {} floors, and the grid is of number {}. --level chooses another.",
        floors.size(), longest - floors.begin() + 1));
  return *longest;
}

}  // namespace

ExitStatus map_camera(const MapArguments& arguments, Console& console) {
  Warnings warnings;

  const auto footage =
      open_footage(arguments.recording, footage_options(arguments.options), warnings);
  visual::MappingOptions options = visit_options(arguments, footage->summary());
  std::vector<std::filesystem::path> inputs = footage->summary().files;
  inputs.push_back(arguments.earlier);
  OutputFolder folder = map_folder(arguments.output, inputs);
  const visual::CameraMap map =
      visual::map_footage(*footage, std::move(options), warnings, console.progress());
  if (map.path_of(0).empty()) return refuse_stranger(console, warnings);

  std::vector<size_t> pieces;
  for (int piece = 0; piece < map.count_pieces(); ++piece) {
    if (const size_t count = map.path_of(piece).size(); count > 0) pieces.push_back(count);
  }
  if (pieces.size() > 1)
    warnings.push_back(
        fmt::format("The path is in {} pieces that share no place, each in a frame of its own. The "
                    "grid and the cloud are of the first.",
                    pieces.size()));
  if (!map.is_metric)
    warnings.emplace_back(
        "One camera measures no lengths. The map is scaled as if it were carried 1.6 m above the "
        "floor.");
  write_map(map, evidence_of(map, chosen_floor(map, arguments, warnings)).map, folder);
  const auto tracked =
      std::ranges::count(map.frames, visual::State::kTracking, &visual::FrameRecord::state);
  console.print(
      fmt::format("Tracked {} of {} frames. Keyframes: {}; loops closed: {}.\nPreview: {}\n",
                  tracked, map.frames.size(), map.map.keyframes.size(), map.loops,
                  (arguments.output / "map.png").string()),
      {{"status", "mapped"},
       {"frames", map.frames.size()},
       {"tracked", tracked},
       {"pieces", pieces},
       {"keyframes", map.map.keyframes.size()},
       {"loop_closures", map.loops},
       {"merges", map.merges},
       {"metric", map.is_metric},
       {"focal_px",
        rounded(map.camera.focal.x() * footage->summary().full_size.x() / map.camera.width, 1)},
       {"warnings", warnings}},
      warnings);
  return kDone;
}

}  // namespace onplan
