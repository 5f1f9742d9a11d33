// onplan mission
#include <fmt/core.h>

#include "core/files.h"
#include "report/inventory_folder.h"
#include "report/robot_folder.h"
#include "report/stock_list.h"
#include "robot_flags.h"
#include "sim/demo_model.h"
#include "sim/simulation.h"
#include "sim/warehouse_model.h"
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
  bool watches_ground = false;
  bool has_low_things = false;
  ros2::BridgeOptions bridge;
};

const char* bundled_plan(const Mission& mission) {
  return mission.sweeps() ? "warehouse.ifc" : "clinic.ifc";
}

std::string bundled_model(const Mission& mission) {
  return mission.sweeps() ? warehouse_model() : demo_model();
}

// The robot is put on the storey of the first room that it is to visit, and the doors stay open.
SimOptions site_for(const Mission& mission, const Chart& chart, std::uint64_t seed) {
  SimOptions site{.seed = seed,
                  .missing_walls = 0.2,
                  .extra_walls = 0.2,
                  .shut_doors = 0,
                  .robot_radius = mission.body.radius};
  // A drone flies after hours, and over what stands about.
  if (mission.sweeps())
    std::tie(site.passers_by, site.clutter, site.extra_walls) = std::tuple(0, 0, 0);
  if (!mission.storey.empty()) site.storey = chart.floors().front().index;
  for (const Step& step : mission.steps) {
    const auto* visit = std::get_if<step::VisitRoom>(&step.task);
    const auto* sweep = std::get_if<step::SweepRacks>(&step.task);
    for (const ChartFloor& floor : chart.floors()) {
      if (!site.storey && sweep != nullptr &&
          !rack_fronts(*sweep, *floor.storey, mission.body.radius).empty())
        site.storey = floor.index;
      if (!site.storey && visit != nullptr && !rooms_named(visit->name, *floor.storey).empty())
        site.storey = floor.index;
    }
  }
  return site;
}

std::unique_ptr<SimRobot> simulated_robot(const Mission& mission, const Plan& plan,
                                          const SimOptions& site, Detector* detector) {
  const Storey& storey = storey_for(plan, site);
  auto robot = std::make_unique<SimRobot>(storey, site, detector);
  std::vector<RackFront> fronts;
  for (const Step& step : mission.steps) {
    if (const auto* sweep = std::get_if<step::SweepRacks>(&step.task))
      std::ranges::copy(rack_fronts(*sweep, storey, mission.body.radius),
                        std::back_inserter(fronts));
  }
  if (mission.sweeps()) robot->take_off(fronts);
  return robot;
}

void check_live(const Mission& mission) {
  if (mission.sweeps())
    throw InputError(mission.file, "`sweep`", "drones fly in the simulator only",
                     "Leave out --ros2");
  if (mission.plan.empty())
    throw InputError(mission.file, "", "a real robot needs the plan of its building",
                     "Add a line such as `plan: office.ifc`");
  if (mission.method == Method::kLandmarks)
    throw InputError(mission.file, "`method`", "no landmarks come over ROS 2",
                     "Leave that line out");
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
  const Findings findings =
      run_survey(mission.plan.empty() ? folder / bundled_plan(mission) : mission.plan,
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
  if (arguments.is_live) check_live(mission);
  const StockRules rules = read_stock_rules(mission.expect, mission.locations);
  const ScratchFolder scratch;
  if (mission.plan.empty())
    write_file(scratch.path() / bundled_plan(mission), bundled_model(mission));
  Warnings warnings;
  const Progress progress = console.progress();
  progress("Reading", 0);
  const Plan plan =
      read_metric_plan(mission.plan.empty() ? scratch.path() / bundled_plan(mission) : mission.plan,
                       options, kUsualLaserHeight, warnings);
  const Chart chart = chart_for(mission, plan);
  check_steps(mission, chart);
  std::vector<std::filesystem::path> inputs = plan.files;
  inputs.insert(inputs.end(), {mission.file, mission.expect});
  OutputFolder folder(options.output, inputs);
  if (mission.plan.empty()) folder.add(bundled_plan(mission), bundled_model(mission));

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
    SimOptions site = site_for(mission, chart, console.seed());
    site.low_clutter = arguments.has_low_things ? 0.5 : 0;
    simulated = simulated_robot(mission, plan, site, detector.get());
    if (arguments.watches_ground) simulated->watch_ground(GroundNetwork());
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

  std::optional<Inventory> inventory;
  if (const auto& [camera, tracks, storeys] = log.sweeps; mission.sweeps())
    inventory = take_stock(labels_on_plan(tracks, camera, storeys, rules), rules, warnings);
  const Json summary = mission_json(mission, log, plan, simulated.get(), warnings);
  write_mission(log, plan, simulated.get(), summary, inventory, folder);
  std::string text = fmt::format("{}{}Replay: {}\n", mission_text(summary),
                                 inventory ? inventory_text(*inventory) : "",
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
  command
      .add_flag("--low-things", arguments->has_low_things,
                "Put half of the simulated clutter below the laser")
      ->excludes(live);
  command
      .add_flag("--ground-camera", arguments->watches_ground,
                "Have the simulated robot look for obstacles with a camera too")
      ->excludes(live);
  add_laser_flags(command, arguments->options);
  for (const char* name : {"--scan-topic", "--odometry-topic", "--flip-laser"})
    command.get_option(name)->group("ROS 2")->needs(live);
  add_plan_flags(command, arguments->options);
}

}  // namespace onplan
