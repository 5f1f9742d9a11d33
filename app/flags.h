// The arguments that several commands take.
#pragma once

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "onplan/survey.h"

namespace onplan {

CLI::Option* add_path(CLI::App& command, const std::string& name, std::filesystem::path& path,
                      const std::string& help);
CLI::Option* add_output(CLI::App& command, std::filesystem::path& folder);

/// Raises an error if the folder holds a survey's result, or a mission's, unless that is `command`.
/// Its report, path or map would be replaced, and the rest of it would vouch for the new.
void spare_site_results(const std::filesystem::path& folder, std::string_view command = "");

template <typename T>
CLI::Option* add_optional(CLI::App& command, const char* name, std::optional<T>& value,
                          const char* type, const char* help) {
  return command
      .add_option_function<T>(
          name, [&value](T given) { value = given; }, help)
      ->type_name(type);
}

CLI::Validator number_between(double least, double most);

/// Its help names the value that it has now as the default.
template <typename T>
CLI::Option* add_number(CLI::App& command, const char* name, T& value, double least, double most,
                        const char* help) {
  return command.add_option(name, value, fmt::format("{} (default {})", help, value))
      ->type_name("N")
      ->check(number_between(least, most));
}

/// With the flags that say how it is read.
void add_plan_argument(CLI::App& command, std::filesystem::path& plan, SurveyOptions& options);
void add_plan_flags(CLI::App& command, SurveyOptions& options);

CLI::Option* add_level_flag(CLI::App& command, std::optional<int>& level);
void add_stock_flags(CLI::App& command, SurveyOptions& options, const std::string& group);

void add_laser_flags(CLI::App& command, SurveyOptions& options);
void add_camera_flags(CLI::App& command, SurveyOptions& options);
/// Those of both.
void add_recording_flags(CLI::App& command, SurveyOptions& options);

}  // namespace onplan
