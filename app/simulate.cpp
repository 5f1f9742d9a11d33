// onplan simulate
#include <fmt/core.h>

#include "commands.h"
#include "core/text.h"
#include "report/result_folder.h"
#include "survey/settings.h"

namespace onplan {
namespace {

struct SimulateArguments {
  std::filesystem::path plan;
  std::filesystem::path output;
  SurveyOptions reading;
  SimOptions options;
};

ExitStatus run_simulate(SimulateArguments& arguments, Console& console) {
  Warnings warnings;
  const Plan plan = read_plan(
      arguments.plan, plan_options(arguments.reading, cut_height_for(arguments.options)), warnings);
  if (!plan.metric)
    throw InputError(arguments.plan, "", "the plan has no scale",
                     fmt::format("Give {}", scale_flag(plan)));
  if (!arguments.reading.storey.empty())
    arguments.options.storey = storey_named(arguments.reading.storey, plan);
  OutputFolder folder(arguments.output, plan.files);
  arguments.options.seed = console.seed();
  console.progress()("Walking", 0);
  const Simulation simulation = simulate(plan, arguments.options);
  write_simulation(simulation, arguments.options, folder);
  const std::string recording =
      (arguments.output / (arguments.options.path ? "path.tum" : "recording.mcap")).string();
  console.print(
      fmt::format("Simulated {} scans.\nRecording: {}\nTruth: {}\n", simulation.truth.size(),
                  recording, (arguments.output / "truth.tum").string()),
      {{"recording", recording}, {"scans", simulation.truth.size()}, {"warnings", warnings}},
      warnings);
  return kDone;
}

}  // namespace

void add_simulate(Console& console) {
  const auto arguments = std::make_shared<SimulateArguments>();
  SimOptions& options = arguments->options;
  CLI::App& command = console.add_command(
      "simulate",
      {"Laboratory", "Record a simulated walk through a plan, with its truth",
       "onplan simulate floor2.png --plan-resolution 0.05 --length 80 --seed 7 -o walk"},
      [&console, arguments] { return run_simulate(*arguments, console); });
  add_plan_argument(command, arguments->plan, arguments->reading);
  add_output(command, arguments->output)->required();
  command
      .add_option("--storey", arguments->reading.storey,
                  "The storey to walk (default the one with most rooms)")
      ->type_name("NAME");
  const auto number = [&](const char* name, auto& value, double least, double most,
                          const char* help) {
    const auto in_range = [=](const std::string& text) {
      const double given = parse_number(text).value_or(NAN);
      return given >= least && given <= most
                 ? ""
                 : fmt::format("{} is not between {} and {}", excerpt(text), least, most);
    };
    command.add_option(name, value, fmt::format("{} (default {})", help, value))
        ->type_name("N")
        ->check(in_range);
  };
  number("--length", options.length, 1, 5000, "Metres to walk");
  number("--moved-walls", options.moved_walls, 0, 100, "For each 100 square metres");
  number("--missing-walls", options.missing_walls, 0, 100, "For each 100 square metres");
  number("--extra-walls", options.extra_walls, 0, 100, "For each 100 square metres");
  number("--clutter", options.clutter, 0, 100, "Things standing about, for each 100 square metres");
  number("--shut-doors", options.shut_doors, 0, 1, "The share of the doorways");
  number("--moved-fittings", options.moved_fittings, 0, 1,
         "The share of the columns and door openings");
  number("--leaning", options.leaning, 0, 1, "The share of the walls and columns out of plumb");
  number("--unbuilt", options.unbuilt, 0, 1, "The share of the partitions not yet built");
  number("--workmanship", options.workmanship, 0, 0.05, "Standard deviation in metres of all else");
  number("--rings", options.rings, 0, 128, "Of a carried 3D lidar, in place of the robot");
  command.add_flag("--path", options.path,
                   "Only the SLAM path of an inspector who goes from room to room");
  number("--path-drift", options.path_drift, 0, 20, "Its drift, as a multiple of a mild one");
  number("--mirrored", options.mirrored, 0, 1, "The chance that its frame is left-handed");
  number("--passers-by", options.passers_by, 0, 100, "People met each minute");
  number("--range", options.range, 1, 100, "Metres that the laser reaches");
  number("--range-noise", options.range_noise, 0, 0.5, "Its standard deviation in metres");
  number("--odometry-error", options.odometry_error, 0, 0.5, "The wheels' error, as a share");
}

}  // namespace onplan
