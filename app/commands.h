// The commands of the program, one to a file, and the arguments that several of them take.
#pragma once

#include "console.h"
#include "onplan/survey.h"

namespace onplan {

void add_survey(Console& console);
void add_studio(Console& console);
void add_progress(Console& console);
void add_scan(Console& console);
void add_batch(Console& console);
void add_plan(Console& console);
void add_info(Console& console);
void add_map(Console& console);
void add_locate(Console& console);
void add_route(Console& console);
void add_mission(Console& console);
void add_demo(Console& console);
void add_simulate(Console& console);
void add_distort(Console& console);
void add_tidy(Console& console);
void add_evaluate(Console& console);
void add_couple(Console& console);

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

inline void add_plan_flags(CLI::App& command, SurveyOptions& options) {
  const std::string group = "Plans";
  const auto add_optional = [&]<typename T>(const char* name, std::optional<T>& value,
                                            const char* type, const char* help) {
    command
        .add_option_function<T>(
            name, [&value](T given) { value = given; }, help)
        ->type_name(type)
        ->group(group);
  };
  add_optional("--plan-resolution", options.plan_resolution, "M",
               "Metres a pixel of a picture; `survey` solves them if absent");
  add_optional("--plan-scale", options.plan_scale, "N",
               "The scale 1:N of a PDF or SVG sheet; read or solved if absent");
  command
      .add_option(
          "--plan-units", options.plan_units,
          "The unit of a DXF or IFC file: mm, cm, m, in, ft or metres as a number; found unasked")
      ->type_name("U")
      ->group(group);
  command
      .add_option("--layers", options.layers,
                  "The layers that hold the walls; * matches anything; found unasked")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->group(group);
  add_optional("--page", options.page, "N", "The page of a PDF file; found unasked");
  add_optional("--sensor-height", options.sensor_height, "M",
               "Metres above each storey at which a model is cut (default the laser's, or 0.5)");
}

inline void add_plan_argument(CLI::App& command, std::filesystem::path& plan,
                              SurveyOptions& options) {
  add_path(command, "PLAN", plan, "IFC, DXF, PDF, SVG, a picture, or a ROS map's YAML file")
      ->required();
  add_plan_flags(command, options);
}

inline CLI::Option* add_level_flag(CLI::App& command, std::optional<int>& level) {
  return command
      .add_option_function<int>(
          "--level", [&level](int number) { level = number; },
          "Take only this floor of a 3D capture, from 1 at the lowest")
      ->type_name("N");
}

inline void add_camera_flags(CLI::App& command, SurveyOptions& options) {
  const std::string group = "Cameras";
  add_path(command, "--camera", options.camera,
           "The calibration: ROS, OpenCV, Kalibr or stella_vslam YAML; found or estimated")
      ->type_name("FILE")
      ->group(group);
  add_path(command, "--mask", options.mask,
           "A picture that is black where the frames should not be used")
      ->type_name("FILE")
      ->group(group);
  command
      .add_option("--image-topic", options.image_topic,
                  "The camera of a bag; found if it has no laser")
      ->type_name("NAME")
      ->group(group);
  command
      .add_option_function<double>(
          "--depth-units", [&options](double units) { options.depth_units = units; },
          "For each metre, in depth pictures")
      ->type_name("N")
      ->group(group);
  command
      .add_flag("--colour-only", options.colour_only,
                "Leave aside depths, and the second camera of a pair")
      ->group(group);
  command
      .add_option("--descriptor", options.descriptor,
                  "histograms (the default), or a learned one: offline, continuous, discrete")
      ->type_name("KIND")
      ->group(group);
  add_path(command, "--descriptor-weights", options.descriptor_weights,
           "The learned one, if you have trained your own")
      ->type_name("FILE")
      ->group(group);
  command
      .add_flag("--no-ground", options.no_ground,
                "Take no walls from where the floor ends in the pictures")
      ->group(group);
  add_path(command, "--ground-weights", options.ground_weights,
           "The network that finds the floor, if you have trained your own")
      ->type_name("FILE")
      ->group(group)
      ->excludes("--no-ground");
}

inline void add_stock_flags(CLI::App& command, SurveyOptions& options, const std::string& group) {
  add_path(command, "--expect", options.expect,
           "The codes that should be found: one on each line, or a table")
      ->type_name("LIST")
      ->group(group);
  command
      .add_option("--locations", options.locations,
                  "What the labels of locations look like, such as 'RM????[A-C]'; repeatable")
      ->type_name("PATTERN")
      ->allow_extra_args(false)
      ->group(group);
}

inline void add_laser_flags(CLI::App& command, SurveyOptions& options) {
  const std::string group = "Recordings";
  command
      .add_option("--scan-topic", options.scan_topic, "The laser or 3D lidar to use; found unasked")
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

inline void add_recording_flags(CLI::App& command, SurveyOptions& options) {
  add_laser_flags(command, options);
  add_camera_flags(command, options);
}

}  // namespace onplan
