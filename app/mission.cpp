// onplan mission
#include <fmt/core.h>

#include <regex>

#include "core/files.h"
#include "core/text.h"
#include "mission_text.h"
#include "report/inventory_folder.h"
#include "report/robot_folder.h"
#include "report/stock_list.h"
#include "robot_flags.h"
#include "sim/demo_model.h"
#include "sim/warehouse_model.h"
#include "survey/crew_map.h"
#include "survey/settings.h"
#include "survey/survey.h"
#include "survey_text.h"

namespace onplan {
namespace {

constexpr const char* kCrewMap = "crew.onplan";

struct MissionArguments {
  std::filesystem::path file;
  SurveyOptions options;
  bool is_live = false;
  bool renders = false;
  bool has_low_things = false;
  std::vector<std::string> outages;
  int objects = 0;
  ros2::BridgeOptions bridge;
};

bool is_in_warehouse(const Mission& mission) {
  return mission.sweeps() || !mission.picks().empty();
}

const char* bundled_plan(const Mission& mission) {
  return is_in_warehouse(mission) ? "warehouse.ifc" : "clinic.ifc";
}

std::string bundled_model(const Mission& mission) {
  return is_in_warehouse(mission) ? warehouse_model() : demo_model();
}

Outage outage_of(const std::string& text) {
  static const std::regex kForm(
      R"((tag|link)@(\d{1,6}(?:\.\d{1,3})?)(?:\+(\d{1,6}(?:\.\d{1,3})?))?)");
  std::smatch parts;
  if (text.size() > 40 || !std::regex_match(text, parts, kForm))
    throw InputError("", "--lose", excerpt(text) + " is not WHAT@START or WHAT@START+SECONDS",
                     "Write, say, tag@60 or link@30+5");
  return {parts[1] == "tag" ? Outage::kTag : Outage::kLink,
          parse_number(parts[2].str()).value_or(0),
          parse_number(parts[3].str()).value_or(INFINITY)};
}

SimMission simulation_of(const Mission& mission, const Plan& plan, const Chart& chart,
                         const MissionArguments& arguments, Detector* detector,
                         std::uint64_t seed) {
  if (!mission.escort && !arguments.outages.empty())
    throw InputError(mission.file, "--lose", "this mission has no `drone`", "Leave the flag out");
  if (mission.picks().empty() && arguments.objects > 0)
    throw InputError(mission.file, "--objects", "this mission has no step `pick`",
                     "Leave the flag out");
  SimOptions site = site_for(mission, chart, seed);
  if (arguments.has_low_things) site.low_clutter = 0.5;
  if (arguments.objects > 0) site.loose_things = arguments.objects;
  std::vector<Outage> outages;
  std::ranges::transform(arguments.outages, std::back_inserter(outages), outage_of);
  SimMission simulated(mission, plan, site, detector, std::move(outages));
  for (const auto& robot : simulated.robots) {
    if (arguments.bridge.watches_ground)
      robot->watch_ground(GroundNetwork(arguments.bridge.ground_weights));
  }
  return simulated;
}

// The leader's comes first. Each robot of a team has its name as its namespace.
std::vector<std::unique_ptr<ros2::Bridge>> bridges_for(const Mission& mission, const Plan& plan,
                                                       const Chart& chart,
                                                       const MissionArguments& arguments) {
  ros2::BridgeOptions options = arguments.bridge;
  options.drives = true;
  options.sensors = mission.sensors;
  options.team = mission.team;
  options.radius = mission.body.radius;
  options.escort = mission.escort;
  if (!mission.picks().empty()) options.arm = read_arm(mission.arm);
  std::vector<std::unique_ptr<ros2::Bridge>> bridges;
  for (size_t i = 0; i < std::max<size_t>(mission.team.size(), 1); ++i) {
    const std::string& outer = arguments.bridge.name_space;
    if (!mission.team.empty())
      options.name_space =
          (outer.empty() || outer.ends_with('/') ? outer : outer + '/') + mission.team[i];
    bridges.push_back(connect(plan, chart, options, arguments.options));
  }
  return bridges;
}

void check_live(const Mission& mission) {
  if (mission.sweeps())
    throw InputError(mission.file, "`sweep`", "sweeps are flown in the simulator only",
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

std::string survey_recording(const Mission& mission, const MissionLog& log, SurveyOptions options,
                             Console& console, Warnings& warnings) {
  const std::filesystem::path folder = options.output;
  options.output /= "survey";
  options.scan_topic = options.odometry_topic = "";
  options.flip_laser = false;
  options.threads = console.threads();
  options.progress = console.progress();
  std::filesystem::path capture = folder / "recording.mcap";
  if (!log.flight.scans.empty()) {
    OutputFolder output(folder, {capture});
    output.add(kCrewMap, encode_crew_map(capture, log.flight, warnings, options.progress));
    output.commit();
    capture = folder / kCrewMap;
    options.sensor_height = options.sensor_height.value_or(kUsualLaserHeight);
  }
  const Findings findings = run_survey(
      mission.plan.empty() ? folder / bundled_plan(mission) : mission.plan, capture, options);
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
  inputs.insert(inputs.end(),
                {mission.file, mission.expect, mission.arm, arguments.bridge.ground_weights});
  spare_site_results(options.output, "mission");
  OutputFolder folder(options.output, inputs, {"mission.json"});
  folder.retire(kCrewMap);
  if (mission.plan.empty()) folder.add(bundled_plan(mission), bundled_model(mission));

  const std::unique_ptr<Detector> detector =
      arguments.renders ? std::make_unique<Detector>() : nullptr;
  std::unique_ptr<SimMission> simulated;
  std::vector<std::unique_ptr<ros2::Bridge>> bridges;
  std::vector<Robot*> robots;
  if (arguments.is_live) {
    catch_interruption();
    bridges = bridges_for(mission, plan, chart, arguments);
    for (const auto& bridge : bridges) robots.push_back(bridge.get());
  } else {
    simulated = std::make_unique<SimMission>(
        simulation_of(mission, plan, chart, arguments, detector.get(), console.seed()));
    for (const auto& robot : simulated->robots) robots.push_back(robot.get());
  }
  const auto watch = [&](const Step& step) {
    progress(printable(describe(step)), 0);
    return !is_interrupted();
  };
  const MissionLog log = run_mission(mission, plan, chart, *robots[0], console.seed(), watch,
                                     std::span(robots).subspan(1));
  for (const auto& bridge : bridges) {
    if (!is_interrupted() && !bridge->complaint().empty()) warnings.push_back(bridge->complaint());
  }
  bridges.clear();

  std::optional<Inventory> inventory;
  if (const auto& [camera, tracks, storeys] = log.sweeps; mission.sweeps())
    inventory = take_stock(labels_on_plan(tracks, camera, storeys, rules), rules, warnings);
  const Json summary = mission_json(mission, log, plan, simulated.get(), warnings);
  write_mission(log, plan, simulated.get(), summary, inventory, folder);
  std::string text = fmt::format("{}{}Replay: {}\n", mission_text(summary),
                                 inventory ? inventory_text(*inventory) : "",
                                 (options.output / "report.html").string());
  if (mission.survey && log.scans.size() > 1 && !is_interrupted())
    text += survey_recording(mission, log, options, console, warnings);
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
  CLI::Option* const camera = command.add_flag("--ground-camera", arguments->bridge.watches_ground,
                                               "Look for obstacles with a camera too");
  add_path(command, "--ground-weights", arguments->bridge.ground_weights,
           "Its network, in place of the shipped one")
      ->type_name("FILE")
      ->needs(camera);
  command
      .add_option(
          "--lose", arguments->outages,
          "Take the tag or the link from a simulated drone, from a second on: tag@60, link@30+5")
      ->type_name("WHAT@START[+SECONDS]")
      ->allow_extra_args(false)
      ->excludes(live);
  command
      .add_option("--objects", arguments->objects,
                  "How many things to strew for a simulated pick (default 6)")
      ->type_name("N")
      ->check(CLI::Range(1, 20).description(""))
      ->excludes(live);
  add_laser_flags(command, arguments->options);
  for (const char* name : {"--scan-topic", "--odometry-topic", "--flip-laser"})
    command.get_option(name)->group("ROS 2")->needs(live);
  add_plan_flags(command, arguments->options);
}

}  // namespace onplan
