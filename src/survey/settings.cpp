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
  if (!(options.tolerance >= 0.001 && options.tolerance <= 0.3)) {
    throw InputError("", "--tolerance",
                     fmt::format("{} is not between 0.001 and 0.3", options.tolerance),
                     "Give metres, such as 0.03");
  }
  if (!options.date.empty() && !parse_date(options.date))
    throw InputError("", "--date",
                     excerpt(options.date) + " is not a date that can be read in one way only",
                     "Give year, month and day, as 2026-03-14 or 2026-03-14T09:30");
  for (const auto& [time, x, y] : options.ties) {
    if (!(std::abs(time) < 4.1e9) || !std::isfinite(x + y))
      throw InputError("", "--tie", "a number is out of range",
                       "Give TIME=X,Y, with the time in seconds");
  }
  if (!options.frames.empty() && !std::filesystem::is_directory(options.frames))
    throw InputError(options.frames, "--frames", "this is no folder", "Name the pictures' folder");
  Box2 spread;
  for (const auto& [in_capture, on_plan] : options.anchors) {
    if (!std::isfinite(in_capture[0] + in_capture[1] + on_plan[0] + on_plan[1]))
      throw InputError("", "--anchor", "a coordinate is not finite", "Give X,Y=X,Y");
    spread.extend(Vec2(on_plan.data()));
  }
  if (!options.anchors.empty() && spread.diagonal().norm() < 1) {
    throw InputError("", "--anchor", "the anchors do not fix a direction",
                     "Give two or more that lie far apart, such as opposite corners");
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

Plan read_metric_plan(const std::filesystem::path& file, const SurveyOptions& options,
                      const std::optional<double>& laser_height, Warnings& warnings) {
  check(options);
  Plan plan = read_plan(file, plan_options(options, laser_height), warnings);
  if (!plan.metric)
    throw InputError(
        file, "", "the plan has no known scale",
        fmt::format("Give {}; `onplan survey` solves it from a recording", scale_flag(plan)));
  return plan;
}

std::optional<Vec3> axis_named(const std::string& name) {
  if (name.empty()) return std::nullopt;
  const std::string letter =
      lower_case(name.substr(name.starts_with('-') || name.starts_with('+') ? 1 : 0));
  if (letter != "x" && letter != "y" && letter != "z")
    throw InputError("", "--up", excerpt(name) + " is not an axis", "Give x, y, z, -x, -y or -z");
  return (name.starts_with('-') ? -1 : 1) * Vec3::Unit(letter[0] - 'x');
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
                   fmt::format("Choose from {}, or name none", fmt::join(names, ", ")));
}

std::vector<size_t> storeys_named(const std::string& name, const Plan& plan) {
  return name.empty() ? std::vector<size_t>() : std::vector{storey_named(name, plan)};
}

PlaceOptions place_options(const SurveyOptions& options, const Plan& plan,
                           const CaptureSource& capture) {
  const bool is_free = options.scale == SurveyOptions::Scale::kFree;
  const bool capture_is_metric = capture.is_metric() && !is_free;
  if (!plan.metric && !capture_is_metric) {
    throw InputError(plan.files.front(), "", "neither the plan nor the capture has a known scale",
                     fmt::format("Give {}{}", scale_flag(plan),
                                 is_free            ? ", or leave out --scale free"
                                 : capture.camera() ? ""
                                                    : " or --map-resolution"));
  }
  PlaceOptions settings{.free_scale = !plan.metric || !capture_is_metric,
                        .may_stretch = options.scale != SurveyOptions::Scale::kFixed};
  if (capture.camera() && !capture.is_metric()) {
    // Its unit has the camera 1.6 high, which on a small robot is an eighth of that.
    std::tie(settings.least_scale, settings.greatest_scale) = std::pair(0.12, 2.0);
  }
  if (capture.is_bare_path()) {
    if (!plan.metric)
      throw InputError(plan.files.front(), "",
                       "the plan has no known scale, and a path cannot give it one",
                       fmt::format("Give {}", scale_flag(plan)));
    if (options.scale != SurveyOptions::Scale::kDefault) settings.metric_chance = is_free ? 0 : 1;
  }
  for (const auto& [time, x, y] : options.ties)
    settings.pins.push_back({std::llround(time * kSecond), {x, y}});
  if (options.near) settings.near = Hint{{options.near->x, options.near->y}, options.near->radius};
  if (!options.near && !options.anchors.empty())
    settings.near = Hint{Vec2(options.anchors[0].on_plan.data())};
  settings.storeys = storeys_named(options.storey, plan);
  settings.storeys_are_hint = !settings.storeys.empty();
  return settings;
}

InspectOptions inspect_options(const SurveyOptions& options, const PlaceOptions& placing,
                               const Findings& findings) {
  const Plan& plan = findings.plan;
  const bool is_stretched =
      !placing.free_scale && findings.verdict.placements.front().refined.placement.scale != 1;
  InspectOptions settings{
      .tolerance = options.tolerance,
      .is_model = plan.form == PlanForm::kModel,
      .free_scale = placing.free_scale || is_stretched,
      .has_size = !findings.capture_in_pixels && !findings.scale_was_solved && !is_stretched};
  for (const auto& [in_capture, on_plan] : options.anchors)
    settings.anchors.push_back(
        {findings.to_evidence(Vec2(in_capture.data())), Vec2(on_plan.data())});
  return settings;
}

}  // namespace onplan
