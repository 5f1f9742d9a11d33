#include "survey/settings.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"

namespace onplan {

void check_resolution(const char* flag, const std::optional<double>& resolution) {
  if (!resolution || (*resolution >= 1e-4 && *resolution <= 1)) return;
  throw InputError("", flag, fmt::format("{} is not between 0.0001 and 1", *resolution),
                   "Give metres a pixel, such as 0.05");
}

void check(const SurveyOptions& options) {
  check_resolution("--plan-resolution", options.plan_resolution);
  check_resolution("--map-resolution", options.map_resolution);
  if (const auto& near = options.near;
      near && !(std::isfinite(near->x + near->y + near->radius) && near->radius > 0)) {
    throw InputError("", "--near", "this is not a circle",
                     "Give X,Y or X,Y,RADIUS with a radius above 0");
  }
}

PlaceOptions place_options(const SurveyOptions& options, const Plan& plan,
                           const CaptureSource& capture) {
  const bool capture_is_metric = capture.is_metric() && !options.free_scale;
  if (!plan.metric && !capture_is_metric) {
    throw InputError(plan.files.front(), "", "neither the plan nor the capture has a known scale",
                     options.free_scale
                         ? "Give --plan-resolution, or leave out --scale free"
                         : "Give --plan-resolution or --map-resolution, in metres a pixel");
  }
  PlaceOptions settings{.free_scale = !plan.metric || !capture_is_metric};
  if (options.near) settings.near = Hint{{options.near->x, options.near->y}, options.near->radius};
  if (options.storey.empty()) return settings;

  std::vector<std::string> names;
  names.reserve(plan.storeys.size());
  for (const Storey& storey : plan.storeys) names.push_back(storey.name);
  settings.storey = std::ranges::find(names, options.storey) - names.begin();
  if (settings.storey == names.size()) {
    throw InputError(plan.files.front(), "--storey",
                     "the plan has no storey " + excerpt(options.storey),
                     fmt::format("Choose from {}, or leave the flag out", fmt::join(names, ", ")));
  }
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
