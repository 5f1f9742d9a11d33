#include "flags.h"

#include <cmath>

#include "core/output_folder.h"
#include "core/text.h"

namespace onplan {

CLI::Option* add_path(CLI::App& command, const std::string& name, std::filesystem::path& path,
                      const std::string& help) {
  const auto take = [&path](const std::string& text) { path = text; };
  const auto not_empty = [](const std::string& text) {
    return text.empty() ? "the name is empty" : "";
  };
  return command.add_option_function<std::string>(name, take, help)
      ->type_name("")
      ->check(not_empty);
}

CLI::Option* add_output(CLI::App& command, std::filesystem::path& folder) {
  return add_path(command, "-o,--output", folder, "The folder for the results")->type_name("DIR");
}

void spare_site_results(const std::filesystem::path& folder, std::string_view command) {
  for (const auto& [maker, file] :
       {std::pair("survey", "result.json"), {"mission", "mission.json"}, {"map", "map.onplan"}}) {
    if (maker != command && holds_mark(folder, file))
      throw InputError(
          folder, "",
          fmt::format("this holds the result of a {}, which would be replaced in part", maker),
          "Give -o another folder");
  }
}

CLI::Validator number_between(double least, double most) {
  const auto fault_of = [=](const std::string& text) {
    const double given = parse_number(text).value_or(NAN);
    return given >= least && given <= most
               ? ""
               : fmt::format("{} is not a number from {} to {}", excerpt(text), least, most);
  };
  return {fault_of, ""};
}

void add_plan_flags(CLI::App& command, SurveyOptions& options) {
  const std::string group = "Plans";
  add_optional(command, "--plan-resolution", options.plan_resolution, "M",
               "Metres a pixel of a picture; `survey` solves them if absent")
      ->group(group);
  add_optional(command, "--plan-scale", options.plan_scale, "N",
               "The scale 1:N of a PDF or SVG sheet; read or solved if absent")
      ->group(group);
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
  add_optional(command, "--page", options.page, "N", "The page of a PDF file; found unasked")
      ->group(group);
  add_optional(command, "--sensor-height", options.sensor_height, "M",
               "Metres above each storey at which a model is cut (default the laser's, or 0.5)")
      ->group(group);
}

void add_plan_argument(CLI::App& command, std::filesystem::path& plan, SurveyOptions& options) {
  add_path(command, "PLAN", plan,
           "IFC, DXF, PDF, SVG, a picture, a ROS map, or a folder of drawings")
      ->required();
  add_plan_flags(command, options);
}

CLI::Option* add_level_flag(CLI::App& command, std::optional<int>& level) {
  return add_optional(command, "--level", level, "N",
                      "Take only this floor of a 3D capture, from 1 at the lowest");
}

void add_camera_flags(CLI::App& command, SurveyOptions& options) {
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
  add_optional(command, "--depth-units", options.depth_units, "N",
               "For each metre, in depth pictures")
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

void add_stock_flags(CLI::App& command, SurveyOptions& options, const std::string& group) {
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

void add_laser_flags(CLI::App& command, SurveyOptions& options) {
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

void add_recording_flags(CLI::App& command, SurveyOptions& options) {
  add_laser_flags(command, options);
  add_camera_flags(command, options);
}

}  // namespace onplan
