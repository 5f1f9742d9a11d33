#include "survey/settings.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"

namespace onplan {

void check(const SurveyOptions& options) {
  if (const auto& resolution = options.map_resolution;
      resolution && !(*resolution >= 1e-4 && *resolution <= 1)) {
    throw InputError("", "--map-resolution",
                     fmt::format("{} is not between 0.0001 and 1", *resolution),
                     "Give metres a pixel, such as 0.05");
  }
  if (const auto& near = options.near;
      near && !(std::isfinite(near->x + near->y + near->radius) && near->radius > 0)) {
    throw InputError("", "--near", "this is not a circle",
                     "Give X,Y or X,Y,RADIUS with a radius above 0");
  }
}

PlanOptions plan_options(const SurveyOptions& options, const std::optional<double>& laser_height) {
  // Storeys often lie at the slab, so a lower cut would pass under the doors.
  constexpr double kLowestCut = 0.3;  // Metres.
  PlanOptions settings{options.plan_resolution, options.plan_units, options.plan_scale,
                       options.layers, options.page};
  if (laser_height) settings.sensor_height = std::max(*laser_height, kLowestCut);
  settings.sensor_height = options.sensor_height.value_or(settings.sensor_height);
  settings.find_floor = !options.sensor_height;
  return settings;
}

const char* scale_flag(const Plan& plan) {
  if (plan.form == PlanForm::kPicture) return "--plan-resolution";
  return plan.form == PlanForm::kSheet ? "--plan-scale" : "--plan-units";
}

size_t storey_named(const std::string& name, const Plan& plan) {
  auto found = std::ranges::find(plan.storeys, name, &Storey::name);
  if (found == plan.storeys.end()) {
    found = std::ranges::find(plan.storeys, lower_case(trim(name)),
                              [](const Storey& storey) { return lower_case(trim(storey.name)); });
  }
  if (found != plan.storeys.end() && !found->faces.points().empty())
    return found - plan.storeys.begin();
  std::vector<std::string> names;
  for (const Storey& storey : plan.storeys) {
    if (!storey.faces.points().empty()) names.push_back(excerpt(storey.name));
  }
  throw InputError(plan.files.front(), "--storey",
                   found == plan.storeys.end()
                       ? "the plan has no storey " + excerpt(name)
                       : excerpt(name) + " has no walls at the sensor's height",
                   fmt::format("Choose from {}, or leave the flag out", fmt::join(names, ", ")));
}

PlaceOptions place_options(const SurveyOptions& options, const Plan& plan,
                           const CaptureSource& capture) {
  const bool capture_is_metric = capture.is_metric() && !options.free_scale;
  if (!plan.metric && !capture_is_metric) {
    throw InputError(
        plan.files.front(), "", "neither the plan nor the capture has a known scale",
        fmt::format("Give {}{}", scale_flag(plan),
                    options.free_scale ? ", or leave out --scale free" : " or --map-resolution"));
  }
  PlaceOptions settings{.free_scale = !plan.metric || !capture_is_metric};
  if (options.near) settings.near = Hint{{options.near->x, options.near->y}, options.near->radius};
  if (!options.storey.empty()) settings.storey = storey_named(options.storey, plan);
  return settings;
}

std::vector<std::filesystem::path> input_files(const SurveyOptions& options, const Plan& plan,
                                               const CaptureSource& capture) {
  std::vector<std::filesystem::path> files = plan.files;
  files.insert(files.end(), capture.files().begin(), capture.files().end());
  files.push_back(options.points);
  return files;
}

}  // namespace onplan
