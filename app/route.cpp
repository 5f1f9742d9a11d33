// onplan route
#include <fmt/core.h>

#include "place/candidates.h"
#include "places.h"
#include "report/robot_folder.h"
#include "survey/settings.h"

namespace onplan {
namespace {

struct RouteArguments {
  std::filesystem::path plan;
  SurveyOptions options;
  std::string from;
  std::string to;
  std::vector<std::string> via;
  double radius = 0.25;
};

ExitStatus run_route(const RouteArguments& arguments, Console& console) {
  Polyline stops{parse_point(arguments.from, "--from")};
  for (const std::string& text : arguments.via) stops.push_back(parse_point(text, "--via"));
  stops.push_back(parse_point(arguments.to, "--to"));
  const SurveyOptions& options = arguments.options;
  Warnings warnings;
  const Plan plan = read_metric_plan(arguments.plan, options, kUsualLaserHeight, warnings);
  const std::vector<size_t> storeys =
      storeys_to_search(plan, {.storeys = storeys_named(options.storey, plan)});
  const size_t storey = storeys.empty() ? 0 : std::ranges::min(storeys, {}, [&](size_t i) {
    return std::abs(plan.storeys[i].elevation);
  });
  if (storeys.size() > 1)
    warnings.push_back(
        fmt::format("The plan has {} storeys, and this is for {}. --storey chooses another.",
                    storeys.size(), plan.storeys[storey].name));
  const Trip trip = plan_trip(plan, storey, stops, arguments.radius);
  std::string text = trip.reason + "\n";
  if (!trip.waypoints.empty()) {
    text = fmt::format("{:.1f} m, never nearer to an obstacle than {:.2f} m, by way of:\n",
                       length_of(trip.waypoints), trip.clearance);
    for (const Vec2& point : trip.waypoints)
      text += fmt::format("  {:.2f}, {:.2f}\n", point.x(), point.y());
  }
  Json json = trip_json(trip);
  json.update({{"storey", plan.storeys[storey].name}, {"warnings", warnings}});
  if (!options.output.empty()) {
    OutputFolder folder(options.output, plan.files, {"route.json"});
    write_trip(trip, plan, storey, folder);
    folder.add("route.json", dump(json));
    folder.commit();
    text += fmt::format("Picture: {}\n", (options.output / "route.png").string());
  }
  console.print(text, json, warnings);
  return trip.waypoints.empty() ? kNotLocated : kDone;
}

}  // namespace

void add_route(Console& console) {
  const auto arguments = std::make_shared<RouteArguments>();
  CLI::App& command =
      console.add_command("route",
                          {"Robots", "Plan a route for a round robot",
                           "onplan route office.ifc --from 2,6 --to 28,14.5 --radius 0.3"},
                          [&console, arguments] { return run_route(*arguments, console); });
  add_plan_argument(command, arguments->plan, arguments->options);
  command.add_option("--from", arguments->from, "The start, in metres of the plan's frame")
      ->type_name("X,Y")
      ->required();
  command.add_option("--to", arguments->to, "The goal")->type_name("X,Y")->required();
  command.add_option("--via", arguments->via, "A point to pass; repeatable")
      ->type_name("X,Y")
      ->allow_extra_args(false);
  command.add_option("--radius", arguments->radius, "The robot's (default 0.25)")->type_name("M");
  command
      .add_option("--storey", arguments->options.storey,
                  "The storey (default that at ground level)")
      ->type_name("NAME");
  add_output(command, arguments->options.output)
      ->description("A folder for route.csv and route.png");
}

}  // namespace onplan
