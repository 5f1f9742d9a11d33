// The commands of the program, one to a file, and the arguments that several of them take.
#pragma once

#include "console.h"

namespace onplan {

void add_survey(Console& console);
void add_info(Console& console);
void add_map(Console& console);
void add_demo(Console& console);
void add_simulate(Console& console);
void add_evaluate(Console& console);

inline CLI::Option* add_path(CLI::App& command, const std::string& name,
                             std::filesystem::path& path, const std::string& help) {
  const auto take = [&path](const std::string& text) { path = text; };
  const auto not_empty = [](const std::string& text) {
    return text.empty() ? "the name is empty" : "";
  };
  return command.add_option_function<std::string>(name, take, help)
      ->type_name("")
      ->check(not_empty);
}

inline CLI::Option* add_output(CLI::App& command, std::filesystem::path& folder) {
  return add_path(command, "-o,--output", folder, "The folder for the results")->type_name("DIR");
}

inline void add_resolution(CLI::App& command, const std::string& name,
                           std::optional<double>& resolution, const std::string& help) {
  command
      .add_option_function<double>(
          name, [&resolution](double value) { resolution = value; }, help)
      ->type_name("M");
}

/// `options` is a `RecordingOptions` or a `SurveyOptions`.
template <typename Options>
void add_recording_flags(CLI::App& command, Options& options) {
  const std::string group = "Recordings";
  command.add_option("--scan-topic", options.scan_topic, "The laser to use; found unasked")
      ->type_name("NAME")
      ->group(group);
  command
      .add_option("--odometry-topic", options.odometry_topic,
                  "The odometry to use, or none; found unasked")
      ->type_name("NAME")
      ->group(group);
  command
      .add_flag("--flip-laser", options.flip_laser,
                "The laser hangs upside down, unknown to the recording")
      ->group(group);
}

}  // namespace onplan
