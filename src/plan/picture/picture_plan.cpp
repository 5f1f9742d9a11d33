#include "plan/picture/picture_plan.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/ros_map.h"
#include "core/tones.h"
#include "plan/drawing/interpret.h"
#include "plan/picture/raster_storey.h"
#include "plan/picture/scan.h"

namespace onplan {
namespace {

void add_plain_storey(const OccupancyMap& map, Plan& plan) {
  Storey storey = raster_storey(plan.files.front().stem(), map);
  if (!storey.faces.points().empty()) plan.storeys.push_back(std::move(storey));
}

// What is transparent in a map is unknown, but in a drawing it is paper.
Grid<std::uint8_t> on_paper(Grid<std::uint8_t> greys, Grid<std::uint8_t> opacity) {
  for (size_t i = 0; i < opacity.cells().size(); ++i) {
    if (opacity.cells()[i] == 0) greys.cells()[i] = 255;
  }
  return greys;
}

}  // namespace

Plan read_picture_plan(const std::filesystem::path& file, const PlanOptions& options,
                       Warnings& warnings) {
  Plan plan{.files = {file}, .metric = options.resolution.has_value()};
  Picture picture = read_picture(file);
  Grid<std::uint8_t> opacity = picture.opacity;
  const bool is_opaque = opacity.cells().empty();
  const Grid<std::uint8_t> greys = greys_of(std::move(picture), file, warnings);
  const ScannedSheet scan(on_paper(greys, std::move(opacity)));
  plan.unit = options.resolution.value_or(scan.likely_resolution());
  plan.reading.scale = fmt::format("{}{:.4g} m a pixel, {}", plan.metric ? "" : "about ", plan.unit,
                                   plan.metric ? "as given" : "guessed");
  const bool all_ink = options.layers == std::vector<std::string>{"ink"};
  // The legs of chairs in a map can pass for letters.
  const bool is_drawing = scan.has_lettering() && !(is_opaque && is_map(greys));
  if (!all_ink && (is_drawing || !options.layers.empty())) {
    plan.reading.format = "Picture of a drawing";
    interpret(scan.drawing(plan.unit), options.layers, plan);
    if (!plan.storeys.empty() || !options.layers.empty()) return plan;
  }
  plan.reading = {"Picture of walls", plan.reading.scale};
  add_plain_storey({read_tones(greys), {plan.unit}}, plan);
  return plan;
}

Plan read_map_plan(const std::filesystem::path& file, const PlanOptions& options,
                   Warnings& warnings) {
  RosMap ros = read_ros_map(file, warnings);
  Plan plan{.files = {file, ros.picture}};
  plan.unit = ros.map.frame.resolution = options.resolution.value_or(ros.map.frame.resolution);
  plan.reading = {"ROS map", fmt::format("{:.4g} m a pixel, as {}", plan.unit,
                                         options.resolution ? "given" : "the file says")};
  add_plain_storey(ros.map, plan);
  return plan;
}

}  // namespace onplan
