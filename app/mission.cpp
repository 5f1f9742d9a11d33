// onplan mission
#include <fmt/core.h>

#include "core/files.h"
#include "report/robot_folder.h"
#include "robot_flags.h"
#include "sim/demo_model.h"
#include "sim/simulation.h"
#include "survey/settings.h"
#include "survey/survey.h"
#include "survey_text.h"

namespace onplan {
namespace {

struct MissionArguments {
  std::filesystem::path file;
  SurveyOptions options;
  bool is_live = false;
  bool renders = false;
  ros2::BridgeOptions bridge;
};

constexpr const char* kBundledPlan = "clinic.ifc";

// The robot is put on the storey of the first room that it is to visit, and the doors stay open.
SimOptions site_for(const Mission& mission, const Chart& chart, std::uint64_t seed) {
  SimOptions site{.seed = seed,
                  .missing_walls = 0.2,
                  .extra_walls = 0.2,
                  .shut_doors = 0,
                  .robot_radius = mission.body.radius};
  if (!mission.storey.empty()) site.storey = chart.floors().front().index;
  for (const Step& step : mission.steps) {
    const auto* visit = std::get_if<step::VisitRoom>(&step.task);
    for (const ChartFloor& floor : chart.floors()) {
      if (!site.storey && visit != nullptr && !rooms_named(visit->name, *floor.storey).empty())
        site.storey = floor.index;
    }
  }
  return site;
}

Chart chart_for(const Mission& mission, const Plan& plan) {
  std::vector<size_t> storeys;
  try {
    storeys = storeys_named(mission.storey, plan);
  } catch (const InputError& error) {
    throw InputError(mission.file, "`storey`", error.cause(), error.remedy());
  }
  Chart chart(plan, storeys);
  if (mission.method != Method::kJoint && chart.floors().size() > 1)
    throw InputError(mission.file, "`method`", "this method searches one storey only",
                     "Add a line `storey: NAME`");
  return chart;
}

std::string mission_text(const Json& summary) {
  std::string text;
  for (const Json& step : summary["steps"]) {
    const std::string remark = step["remark"];
    text +=
        fmt::format("{:<8}{:6.1f} m  {}{}{}\n",
                    step["outcome"] == "not_run" ? "not run" : step["outcome"].get<std::string>(),
                    step["metres"].get<double>(), step["step"].get<std::string>(),
                    remark.empty() ? "" : ": ", remark);
  }
  if (!summary["simulated"]) return text;
  const Json& error = summary["worst_error_m"];
  return text + fmt::format("Simulated: {} collisions, {:.0f}% of the floor seen{}.\n",
                            summary["collisions"].get<int>(),
                            100 * summary["coverage"].get<double>(),
                            error.is_null() ? ""
                                            : fmt::format(", and the pose off by {:.2f} m at worst",
                                                          error.get<double>()));
}

std::string survey_recording(const Mission& mission, SurveyOptions options, Console& console,
                             Warnings& warnings) {
  const std::filesystem::path folder = options.output;
  options.output /= "survey";
  options.scan_topic = options.odometry_topic = "";
  options.flip_laser = false;
  options.threads = console.threads();
  options.progress = console.progress();
  const Findings findings = run_survey(mission.plan.empty() ? folder / kBundledPlan : mission.plan,
                                       folder / "recording.mcap", options);
  for (const std::string& warning : findings.warnings) {
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  }
  return "\n" + survey_text(findings, options.output);
}

ExitStatus run_mission_file(MissionArguments arguments, Console& console) {
  const Mission mission = read_mission(arguments.file);
  SurveyOptions& options = arguments.options;
  options.storey = mission.storey;
  if (mission.plan.empty() && arguments.is_live)
    throw InputError(mission.file, "", "a real robot needs the plan of its building",
                     "Add a line such as `plan: office.ifc`");
  if (mission.method == Method::kLandmarks && arguments.is_live)
    throw InputError(mission.file, "`method`", "no landmarks come over ROS 2",
                     "Leave that line out");
  const ScratchFolder scratch;
  if (mission.plan.empty()) write_file(scratch.path() / kBundledPlan, demo_model());
  Warnings warnings;
  const Progress progress = console.progress();
  progress("Reading", 0);
  const Plan plan =
      read_metric_plan(mission.plan.empty() ? scratch.path() / kBundledPlan : mission.plan, options,
                       kUsualLaserHeight, warnings);
  const Chart chart = chart_for(mission, plan);
  check_steps(mission, chart);
  std::vector<std::filesystem::path> inputs = plan.files;
  inputs.push_back(mission.file);
  OutputFolder folder(options.output, inputs);
  if (mission.plan.empty()) folder.add(kBundledPlan, demo_model());

  const std::unique_ptr<Detector> detector =
      arguments.renders ? std::make_unique<Detector>() : nullptr;
  std::unique_ptr<SimRobot> simulated;
  std::unique_ptr<ros2::Bridge> bridge;
  if (arguments.is_live) {
    arguments.bridge.drives = true;
    arguments.bridge.sensors = mission.sensors;
    catch_interruption();
    bridge = connect(plan, chart, arguments.bridge, options);
  } else {
    const SimOptions site = site_for(mission, chart, console.seed());
    simulated = std::make_unique<SimRobot>(storey_for(plan, site), site, detector.get());
  }
  const MissionLog log =
      run_mission(mission, plan, chart, bridge ? static_cast<Robot&>(*bridge) : *simulated,
                  console.seed(), [&](const Step& step) {
                    progress(printable(describe(step)), 0);
                    return !is_interrupted();
                  });
  if (bridge && !is_interrupted() && !bridge->complaint().empty())
    warnings.push_back(bridge->complaint());
  bridge.reset();

  const Json summary = mission_json(mission, log, plan, simulated.get(), warnings);
  write_mission(log, plan, simulated.get(), summary, folder);
  std::string text = fmt::format("{}Replay: {}\n", mission_text(summary),
                                 (options.output / "report.html").string());
  if (mission.survey && log.scans.size() > 1 && !is_interrupted())
    text += survey_recording(mission, options, console, warnings);
  console.print(text, summary, warnings);
  return log.is_done() ? kDone : kNotLocated;
}

}  // namespace

void add_mission(Console& console) {
  const auto arguments = std::make_shared<MissionArguments>();
  CLI::App& command = console.add_command(
      "mission",
      {"Robots", "Have a simulated or real robot find itself and do a list of tasks",
       "onplan mission examples/missions/readings.yaml -o rounds"},
      [&console, arguments] { return run_mission_file(*arguments, console); });
  add_path(command, "FILE", arguments->file, "The mission, in YAML")->required();
  add_output(command, arguments->options.output)->required();
  CLI::Option* const live = add_ros2_flags(command, arguments->is_live, arguments->bridge);
  command
      .add_flag("--stamped-cmd-vel", arguments->bridge.stamps_commands,
                "Send TwistStamped in place of Twist")
      ->group("ROS 2")
      ->needs(live);
  command
      .add_flag("--render", arguments->renders,
                "Run the landmark detector on rendered frames, in simulation")
      ->excludes(live);
  add_laser_flags(command, arguments->options);
  for (const char* name : {"--scan-topic", "--odometry-topic", "--flip-laser"})
    command.get_option(name)->group("ROS 2")->needs(live);
  add_plan_flags(command, arguments->options);
}

}  // namespace onplan
