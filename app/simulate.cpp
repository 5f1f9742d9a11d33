// onplan simulate
#include <fmt/core.h>

#include "core/ros_map.h"
#include "places.h"
#include "report/film_folder.h"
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
  Plan plan = read_metric_plan(arguments.plan, arguments.reading, cut_height_for(arguments.options),
                               warnings);
  if (arguments.options.off_plan > 0) {
    for (Storey& storey : plan.storeys) storey.elevation = 0;  // As in the map that is written.
  }
  if (!arguments.reading.storey.empty())
    arguments.options.storey = storey_named(arguments.reading.storey, plan);
  OutputFolder folder(arguments.output, plan.files, {"truth.json"});
  arguments.options.seed = console.seed();
  console.progress()("Walking", 0);
  const Simulation simulation = simulate(plan, arguments.options);
  if (arguments.options.off_plan > 0)
    write_ros_map(partial_plan(plan, simulation.truth, arguments.options), folder, "plan");
  write_simulation(simulation, arguments.options, folder, console.progress());
  const std::string recording = (arguments.output / (simulation.film ? film_name(arguments.options)
                                                     : arguments.options.path ? "path.tum"
                                                                              : "recording.mcap"))
                                    .string();
  console.print(
      fmt::format("Simulated {} {}.\nRecording: {}\nTruth: {}\n", simulation.truth.size(),
                  simulation.film ? "frames" : "scans", recording,
                  (arguments.output / "truth.tum").string()),
      {{"recording", recording}, {"scans", simulation.truth.size()}, {"warnings", warnings}},
      warnings);
  return kDone;
}

struct NumberFlags {
  CLI::App& command;
  std::string group = "Options";

  template <typename T>
  void operator()(const char* name, T& value, double least, double most, const char* help) const {
    add_number(command, name, value, least, most, help)->group(group);
  }
};

void add_film_flags(CLI::App& command, SimOptions& options) {
  using Film = SimOptions::Film;
  static const std::map<std::string, Film> films{{"colour", Film::kColour},
                                                 {"depth", Film::kDepth},
                                                 {"stereo", Film::kStereo},
                                                 {"fisheye", Film::kFisheye},
                                                 {"360", Film::kAllRound}};
  const NumberFlags number{command, "Cameras"};
  command
      .add_option_function<std::string>(
          "--film", [&options](const std::string& name) { options.film = films.at(name); },
          "A camera on a helmet, in place of the laser")
      ->type_name("colour|depth|stereo|fisheye|360")
      ->check(CLI::IsMember(films).description(""))
      ->excludes("--path")
      ->excludes("--rings")
      ->group(number.group);
  command
      .add_flag("--wheels", options.wheels, "The camera is on the robot, which records odometry")
      ->group(number.group);
  number("--picture-width", options.picture_width, 160, 8192,
         "Pixels; 0 stands for 640, or 1920 all round");
  number("--exposure", options.exposure, 0, 0.1, "Seconds, over which motion blurs");
  number("--picture-noise", options.picture_noise, 0, 50, "Its standard deviation in grey levels");
  number("--texture", options.texture, 0, 2, "The surfaces' contrast");
  number("--tags", options.tags, 0, 500, "AprilTags on the floor, listed in tags.csv");
  number("--labels", options.labels, 0, 500, "Barcodes on walls and things, listed in labels.csv");
}

void add_route_flags(CLI::App& command, SimOptions& options) {
  const NumberFlags number{command};
  number("--length", options.length, 1, 5000, "Metres to walk");
  number("--turn-rate", options.turn_rate, 0.1, 18, "Radians a second, at most");
  number("--speed", options.speed, 0.1, 2, "Metres a second");
  command
      .add_option_function<std::vector<std::string>>(
          "--via",
          [&options](const std::vector<std::string>& texts) {
            for (const std::string& text : texts) options.via.push_back(parse_point(text, "--via"));
          },
          "Go round through these places, in place of exploring; repeatable")
      ->type_name("X,Y")
      ->allow_extra_args(false);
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
  const NumberFlags number{command};
  add_route_flags(command, options);
  number("--moved-walls", options.moved_walls, 0, 100, "For each 100 square metres");
  number("--missing-walls", options.missing_walls, 0, 100, "For each 100 square metres");
  number("--extra-walls", options.extra_walls, 0, 100, "For each 100 square metres");
  number("--clutter", options.clutter, 0, 100, "Things standing about, for each 100 square metres");
  number("--furniture", options.furniture, 0, 1, "The share of the walls' length lined with it");
  number("--glass", options.glass, 0, 1, "The share of the walls that are glass, and not drawn so");
  number("--off-plan", options.off_plan, 0, 0.9,
         "Write plan.yaml, which lacks this share of the walk");
  number("--shut-doors", options.shut_doors, 0, 1, "The share of the doorways");
  number("--moved-fittings", options.moved_fittings, 0, 1,
         "The share of the columns and door openings");
  number("--leaning", options.leaning, 0, 1, "The share of the walls and columns out of plumb");
  number("--unbuilt", options.unbuilt, 0, 1, "The share of the partitions not yet built");
  number("--workmanship", options.workmanship, 0, 0.2,
         "Standard deviation in metres of all else; a loose drawing has 0.04");
  number("--rings", options.rings, 0, 128, "Of a carried 3D lidar, in place of the robot");
  command.add_flag("--path", options.path,
                   "Only the SLAM path of an inspector who goes from room to room");
  number("--path-drift", options.path_drift, 0, 20, "Its drift, as a multiple of a mild one");
  number("--mirrored", options.mirrored, 0, 1, "The chance that its frame is left-handed");
  number("--passers-by", options.passers_by, 0, 100, "People met each minute");
  number("--range", options.range, 1, 100, "Metres that the laser reaches");
  number("--range-noise", options.range_noise, 0, 0.5, "Its standard deviation in metres");
  number("--odometry-error", options.odometry_error, 0, 0.5, "The wheels' error, as a share");
  add_film_flags(command, options);
}

}  // namespace onplan
