#include "survey_flags.h"

#include "core/text.h"
#include "places.h"

namespace onplan {
namespace {

SurveyOptions::Anchor parse_anchor(const std::string& text) {
  const size_t sign = std::min(text.find('='), text.size());
  const std::vector<double> from = numbers_in(text.substr(0, sign));
  const std::vector<double> to = numbers_in(text.substr(std::min(sign + 1, text.size())));
  if (from.size() != 2 || to.size() != 2 || std::isnan(from[0] + from[1] + to[0] + to[1])) {
    throw InputError(
        "", "--anchor", excerpt(text) + " is not X,Y=X,Y",
        "Give a point of the capture and then its point on the plan, such as 1.2,0=14,6.5");
  }
  return {{from[0], from[1]}, {to[0], to[1]}};
}

SurveyOptions::Tie parse_tie(const std::string& text) {
  const size_t sign = std::min(text.find('='), text.size());
  const std::optional<Nanoseconds> time = parse_time(trim(text.substr(0, sign)));
  const std::vector<double> point = numbers_in(text.substr(std::min(sign + 1, text.size())));
  if (!time || point.size() != 2 || std::isnan(point[0] + point[1])) {
    throw InputError("", "--tie", excerpt(text) + " is not TIME=X,Y",
                     "Give a time of the capture and its point on the plan, such as 12.5=14,6.5");
  }
  return {to_seconds(*time), point[0], point[1]};
}

void add_comparison_flags(CLI::App& command, SurveyOptions& options) {
  const std::string group = "Comparison";
  command
      .add_option("--tolerance", options.tolerance,
                  "The offset beyond which an element is moved (default 0.03)")
      ->type_name("M")
      ->group(group);
  command
      .add_option_function<std::vector<std::string>>(
          "--anchor",
          [&options](const std::vector<std::string>& texts) {
            std::ranges::transform(texts, std::back_inserter(options.anchors), parse_anchor);
          },
          "A capture point and its plan point; two or more fix the fit for the heat map")
      ->type_name("X,Y=X,Y")
      ->allow_extra_args(false)
      ->group(group);
  command
      .add_option("--date", options.date,
                  "Of the visit, for `progress` (default a recording's own)")
      ->type_name("YYYY-MM-DD")
      ->group(group);
}

void add_cloud_flags(CLI::App& command, SurveyOptions& options) {
  const std::string group = "3D captures";
  add_level_flag(command, options.level)->group(group);
  command
      .add_option("--cloud-units", options.cloud_units,
                  "Of a point cloud: mm, cm, m, in or ft (default m)")
      ->type_name("U")
      ->group(group);
  command
      .add_option("--up", options.up,
                  "The axis of a cloud, path or camera that points up; found unasked")
      ->type_name("x|y|z|-x|-y|-z")
      ->group(group);
}

}  // namespace

void add_survey_arguments(CLI::App& command, SurveyArguments& arguments) {
  SurveyOptions& options = arguments.options;
  add_plan_argument(command, arguments.plan, options);
  add_path(command, "CAPTURE", arguments.capture,
           "A ROS bag, a video, a folder of frames, a CARMEN log, a ROS map, a map picture, a "
           "point cloud, a path or a map.onplan")
      ->required();
  add_output(command, options.output)->required();
  add_optional(command, "--map-resolution", options.map_resolution, "M",
               "Metres a pixel of a capture that is a bare picture");
  command.add_flag("--mirror", options.mirror, "Take the capture as mirrored");
  command
      .add_option_function<std::string>(
          "--scale",
          [&options](const std::string& scale) {
            options.scale =
                scale == "free" ? SurveyOptions::Scale::kFree : SurveyOptions::Scale::kFixed;
          },
          "Whether the capture is metric (default fixed, give or take a shrunk print; for one "
          "plain "
          "camera, free, but near its wheels' scale; for a path, whichever fits)")
      ->type_name("fixed|free")
      ->check(CLI::IsMember({"fixed", "free"}).description(""));
  command
      .add_option("--storey", options.storey, "The capture is on this storey; checked, not trusted")
      ->type_name("NAME");
  add_near_flag(command, options,
                "The capture passes within RADIUS (default 5 m) of this plan point");
  command
      .add_option_function<std::vector<std::string>>(
          "--tie",
          [&options](const std::vector<std::string>& texts) {
            std::ranges::transform(texts, std::back_inserter(options.ties), parse_tie);
          },
          "Pin a moment of the path to a plan point; repeatable")
      ->type_name("TIME=X,Y")
      ->allow_extra_args(false);
  add_path(command, "--points", options.points,
           "Carry x,y rows from the capture's frame into points.csv")
      ->type_name("CSV");
  add_path(command, "--frames", options.frames, "Pictures taken on the path, for the studio")
      ->type_name("DIR");
  add_cloud_flags(command, options);
  add_comparison_flags(command, options);
  add_stock_flags(command, options, "Barcodes");
  command
      .add_flag("--no-barcodes", options.no_barcodes,
                "Do not look for barcodes in a camera's recording")
      ->group("Barcodes")
      ->excludes("--expect")
      ->excludes("--locations");
  add_recording_flags(command, options);
}

}  // namespace onplan
