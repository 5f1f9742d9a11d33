// onplan survey
#include "survey/survey.h"

#include <fmt/core.h>

#include "commands.h"
#include "core/text.h"
#include "survey_text.h"

namespace onplan {
namespace {

struct SurveyArguments {
  std::filesystem::path plan;
  std::filesystem::path capture;
  SurveyOptions options;
};

SurveyOptions::Circle parse_circle(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string& part : CLI::detail::split(text, ',')) {
    numbers.push_back(parse_number(trim(part)).value_or(NAN));
  }
  if (numbers.size() == 2) numbers.push_back(SurveyOptions::Circle().radius);
  if (numbers.size() != 3 || std::isnan(numbers[0] + numbers[1] + numbers[2])) {
    throw InputError("", "--near", excerpt(text) + " is not X,Y or X,Y,RADIUS",
                     "Give metres in the plan's frame, such as --near 12.5,-3");
  }
  return {numbers[0], numbers[1], numbers[2]};
}

}  // namespace

void add_survey(Console& console) {
  const auto arguments = std::make_shared<SurveyArguments>();
  SurveyOptions& options = arguments->options;
  CLI::App& command = console.add_command(
      "survey",
      {"Survey", "Place a recording or a map on the plan, and report",
       "onplan survey floor2.png monday.mcap -o monday"},
      [&console, &options, arguments] {
        options.threads = console.threads();
        options.progress = console.progress();
        const Findings findings = run_survey(arguments->plan, arguments->capture, options);
        console.print(survey_text(findings, options.output), Json::parse(result_json(findings)),
                      findings.warnings);
        return findings.verdict.status == Status::kLocated ? kDone : kNotLocated;
      });
  add_plan_argument(command, arguments->plan, options);
  add_path(command, "CAPTURE", arguments->capture,
           "A ROS bag, a CARMEN log, a ROS map, a map picture or a map.onplan")
      ->required();
  add_output(command, options.output)->required();
  add_resolution(command, "--map-resolution", options.map_resolution,
                 "Metres a pixel of a capture that is a bare picture");
  command.add_flag("--mirror", options.mirror, "Take the capture as mirrored");
  command
      .add_option_function<std::string>(
          "--scale", [&options](const std::string& scale) { options.free_scale = scale == "free"; },
          "Whether the capture is metric (default fixed)")
      ->type_name("fixed|free")
      ->check(CLI::IsMember({"fixed", "free"}).description(""));
  command.add_option("--storey", options.storey, "Search this storey only")->type_name("NAME");
  command
      .add_option_function<std::string>(
          "--near", [&options](const std::string& text) { options.near = parse_circle(text); },
          "The capture passes within RADIUS (default 5 m) of this plan point")
      ->type_name("X,Y[,RADIUS]");
  add_path(command, "--points", options.points,
           "Carry x,y rows from the capture's frame into points.csv")
      ->type_name("CSV");
  add_recording_flags(command, options);
}

}  // namespace onplan
