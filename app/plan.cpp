// onplan plan
#include <fmt/core.h>

#include "commands.h"
#include "plan/navigation_map.h"
#include "plan_text.h"
#include "report/plan_folder.h"
#include "survey/settings.h"

namespace onplan {
namespace {

struct PlanArguments {
  std::filesystem::path plan;
  std::filesystem::path output;
  SurveyOptions options;
};

ExitStatus run_plan(const PlanArguments& arguments, Console& console) {
  check(arguments.options);
  Warnings warnings;
  console.progress()("Reading", 0);
  const Plan plan = read_plan(arguments.plan, plan_options(arguments.options), warnings);
  if (!plan.metric) {
    warnings.push_back(
        fmt::format("The scale is a guess, and so is every length written. {} sets it; `survey` "
                    "solves it from the capture.",
                    scale_flag(plan)));
  }
  OutputFolder folder(arguments.output, plan.files, {"plan.json"});
  write_plan(plan, warnings, arguments.options.map_resolution.value_or(kNavigationCell), folder);
  const std::string last =
      plan.storeys.size() > 1 ? fmt::format(" to storey-{}.png", plan.storeys.size()) : "";
  console.print(fmt::format("{}Preview: {}{}\n", plan_text(plan),
                            (arguments.output / "storey-1.png").string(), last),
                plan_json(plan, warnings), warnings);
  return kDone;
}

}  // namespace

void add_plan(Console& console) {
  const auto arguments = std::make_shared<PlanArguments>();
  CLI::App& command = console.add_command(
      "plan",
      {"Inputs", "Show what was understood of a design; write Nav2 maps and landmarks",
       "onplan plan office.ifc -o office"},
      [&console, arguments] { return run_plan(*arguments, console); });
  add_plan_argument(command, arguments->plan, arguments->options);
  add_output(command, arguments->output)->required();
  add_optional(command, "--map-resolution", arguments->options.map_resolution, "M",
               "Metres a cell of the Nav2 maps (default 0.05)");
}

}  // namespace onplan
