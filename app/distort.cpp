// onplan distort
#include <fmt/core.h>

#include "core/ros_map.h"
#include "perceive/map_translation.h"
#include "places.h"
#include "plan/navigation_map.h"
#include "report/pictures.h"
#include "sim/distortion/distortion.h"
#include "sim/distortion/road_map.h"
#include "sim/simulation.h"
#include "survey/settings.h"

namespace onplan {
namespace {

constexpr double kMapperRadius = 0.2;  // Metres.

struct DistortArguments {
  std::filesystem::path plan;
  SurveyOptions options;
  DistortionOptions model;
  std::string conversion = "ekf";
  std::vector<std::string> via;
  std::filesystem::path path;
  double length = 1000;
  bool is_learned = false;
  std::filesystem::path weights;
};

Polyline route_through(const std::vector<std::string>& stops, const Clearance& clearance) {
  Polyline path;
  for (const std::string& text : stops) {
    const Vec2 stop = parse_point(text, "--via");
    const std::optional<Polyline> leg =
        path.empty() ? Polyline{stop} : find_route(clearance, path.back(), stop, kMapperRadius);
    if (!leg || clearance.value_or(stop, 0) < kMapperRadius)
      throw InputError("", "--via", "a robot cannot get to " + text,
                       "Give points on the floor, in metres of the plan's frame");
    path.insert(path.end(), leg->begin(), leg->end());
  }
  return path;
}

Polyline path_in_file(const std::filesystem::path& file, const OccupancyMap& plan) {
  Polyline path;
  for (const auto& [time, pose] : read_tum(file)) {
    const Vec2 point = pose.translation().head<2>();
    const Segment step{path.empty() ? point : path.back(), point};
    const auto is_wall = [&](const Vec2& at) {
      return plan.value_or(at, {}) == Occupancy::kOccupied;
    };
    const bool is_outside = plan.value_or(point, {}) == Occupancy::kUnknown;
    if (is_outside || std::ranges::any_of(step.samples(plan.frame.resolution / 2), is_wall))
      throw InputError(file, "time " + format_time(time),
                       is_outside ? "the path is outside the building" : "the path crosses a wall",
                       "Give it in metres of the plan's frame, or give --via points");
    path.push_back(point);
  }
  return simplified(path, 0.03);
}

Polyline path_for(const DistortArguments& arguments, const OccupancyMap& plan,
                  const Region& hazards, Random& random) {
  if (!arguments.path.empty()) return path_in_file(arguments.path, plan);
  Raster<Ground> ground{plan.grid.map([](Occupancy cell) {
                          return cell == Occupancy::kFree ? Ground::kFloor : Ground::kWall;
                        }),
                        plan.frame};
  paint(hazards, Ground::kWall, ground);
  const Clearance clearance =
      clearance_of(Raster<std::uint8_t>{mask_of(ground.grid, Ground::kWall), plan.frame});
  if (!arguments.via.empty()) return route_through(arguments.via, clearance);
  return tour_by_road_map(clearance, kMapperRadius, arguments.length, random);
}

std::string deformation_csv(const Raster<Vec2>& shifts) {
  std::string csv = "x,y,dx,dy\n";
  for (int y = 0; y < shifts.grid.height(); ++y) {
    for (int x = 0; x < shifts.grid.width(); ++x) {
      const Vec2 point = shifts.frame.centre({x, y});
      csv += fmt::format("{:.2f},{:.2f},{:.4f},{:.4f}\n", point.x(), point.y(),
                         shifts.grid(x, y).x(), shifts.grid(x, y).y());
    }
  }
  return csv;
}

// RMS metres that are left once the map is laid on the plan as well as it can be.
double bend_of(const Distortion& distortion) {
  Polyline mapped;
  for (const Vec2& wall : distortion.walls) mapped.push_back(distortion.deformation(wall));
  const Similarity2 fit = fit_similarity(mapped, distortion.walls, false);
  double sum = 0;
  for (size_t i = 0; i < mapped.size(); ++i)
    sum += (fit * mapped[i] - distortion.walls[i]).squaredNorm();
  return std::sqrt(sum / static_cast<double>(mapped.size()));
}

double mapped_share(const OccupancyMap& plan, const Distortion& distortion) {
  constexpr int kStride = 8;  // Cells.
  double floor = 0;
  double mapped = 0;
  for (int y = 0; y < plan.grid.height(); y += kStride) {
    for (int x = 0; x < plan.grid.width(); x += kStride) {
      if (plan.grid(x, y) != Occupancy::kFree) continue;
      floor += 1;
      mapped += distortion.map.value_or(distortion.deformation(plan.frame.centre({x, y})), {}) !=
                Occupancy::kUnknown;
    }
  }
  return mapped / std::max(floor, 1.0);
}

void warn_of_short_tour(double share, double metres, double limit, Warnings& warnings) {
  constexpr double kMost = 0.7;
  if (share > kMost) return;
  warnings.push_back(fmt::format(
      "The map shows {:.0f}% of the floor. {} Check the preview; --via chooses the way.",
      100 * share,
      metres >= limit ? "The tour ended at its --length."
                      : "The tour keeps to the largest part that hangs together, which on a framed "
                        "sheet may be the margin."));
}

Json add_distortion(DistortArguments arguments, const OccupancyMap& plan, const Region& hazards,
                    std::uint64_t seed, std::string_view mark, OutputFolder& folder) {
  Random random(seed);
  arguments.model.cell = arguments.options.map_resolution.value_or(kNavigationCell);
  arguments.model.by_ekf = arguments.conversion == "ekf";
  const Polyline path = path_for(arguments, plan, hazards, random);
  if (!path.empty() && length_of(path) < kMapperRadius)
    throw InputError(arguments.path, "", "the robot would not move",
                     "Give two or more points that lie apart");
  const Distortion result = distort(plan, path, arguments.model, random);
  if (result.walls.size() < 2)
    throw InputError(arguments.plan, "",
                     "a robot has no room to drive, or no wall within reach of its laser",
                     "Check the scale with `onplan plan`, or raise --range");
  Trajectory mapped;
  Trajectory driven;
  for (const Vec2& point : path) {
    mapped.push_back({0, to_rigid3({result.deformation(point), 0})});
    driven.push_back({std::ssize(driven) * kSecond, to_rigid3({point, 0})});
  }
  folder.add("path.tum", format_tum(driven));
  folder.add("deformation.csv", deformation_csv(result.deformation.shifts));
  folder.add("map.png", draw_preview(result.map, mapped));
  write_ros_map(result.map, folder, "map", mark);
  return {{"path_m", rounded(length_of(path), 1)},
          {"bend_m", rounded(bend_of(result), 3)},
          {"mapped", rounded(mapped_share(plan, result), 2)}};
}

ExitStatus run_distort(const DistortArguments& arguments, Console& console) {
  const SurveyOptions& options = arguments.options;
  Warnings warnings;
  const Plan plan = read_metric_plan(arguments.plan, options, std::nullopt, warnings);
  const Storey& storey = options.storey.empty() ? storey_for(plan, {})
                                                : plan.storeys[storey_named(options.storey, plan)];
  const double wanted = options.map_resolution.value_or(kNavigationCell);
  // In coarser cells, doors would close before the robot.
  const double cell = arguments.is_learned ? wanted : std::min(wanted, kNavigationCell);
  const OccupancyMap drawn = laser_map(storey, sheet_for(storey, plan, cell), cell);
  std::vector<std::filesystem::path> inputs = plan.files;
  inputs.insert(inputs.end(), {arguments.path, arguments.weights});
  spare_site_results(options.output);
  OutputFolder folder(options.output, inputs, {"distort.json"});
  Json json{{"format", 1},
            {"storey", storey.name},
            {"path_m", nullptr},
            {"bend_m", nullptr},
            {"mapped", nullptr}};
  const std::string_view mark = std::ranges::any_of(plan.files, is_tidied) ? kTidiedMark : "";
  std::string text = "Drew a likely SLAM map";
  if (arguments.is_learned) {
    const OccupancyMap map =
        roughened(drawn, console.seed(), arguments.weights, console.progress());
    for (const char* name : {"path.tum", "deformation.csv"}) folder.retire(name);
    folder.add("map.png", draw_preview(map, {}));
    write_ros_map(map, folder, "map", mark);
  } else {
    json.update(add_distortion(arguments, drawn, storey.hazards, console.seed(), mark, folder));
    if (arguments.via.empty() && arguments.path.empty())
      warn_of_short_tour(json["mapped"], json["path_m"], arguments.length, warnings);
    text = fmt::format("Mapped a path of {} m; the map is bent by {} m RMS", json["path_m"].dump(),
                       json["bend_m"].dump());
  }
  json["warnings"] = warnings;
  folder.add("distort.json", dump(json));
  folder.commit();
  if (plan.storeys.size() > 1) text += ", on " + storey.name;
  console.print(fmt::format("{}.\nPreview: {}\n", text, (options.output / "map.png").string()),
                json, warnings);
  return kDone;
}

}  // namespace

void add_distort(Console& console) {
  const auto arguments = std::make_shared<DistortArguments>();
  CLI::App& command = console.add_command(
      "distort",
      {"Laboratory", "Make a plausible SLAM map of a plan, and tell how it is bent",
       "onplan distort office.ifc --seed 7 -o bent"},
      [&console, arguments] { return run_distort(*arguments, console); });
  add_plan_argument(command, arguments->plan, arguments->options);
  add_output(command, arguments->options.output)->required();
  command
      .add_option("--storey", arguments->options.storey,
                  "The storey (default that with most rooms)")
      ->type_name("NAME");
  add_optional(command, "--map-resolution", arguments->options.map_resolution, "M",
               "Metres a pixel of the map (default 0.05)");
  CLI::Option* const learned =
      command.add_flag("--learned", arguments->is_learned,
                       "Draw it by a network, with no path and no deformation field");
  add_path(command, "--weights", arguments->weights, "That network, if you have trained your own")
      ->type_name("FILE")
      ->needs(learned);
  const auto of_model = [&](CLI::Option* option, const char* type) {
    return option->type_name(type)->group("The error model")->excludes(learned);
  };
  const auto number = [&](const char* name, double& value, double least, double most,
                          const char* help) {
    return of_model(add_number(command, name, value, least, most, help), "N");
  };
  CLI::Option* const via =
      of_model(command.add_option("--via", arguments->via, "A point to pass; repeatable")
                   ->allow_extra_args(false),
               "X,Y");
  CLI::Option* const path =
      of_model(add_path(command, "--path", arguments->path, "A TUM trajectory to follow"), "FILE")
          ->excludes(via);
  number("--length", arguments->length, 1, 10000,
         "Metres after which a path of its own choice ends")
      ->excludes(via)
      ->excludes(path);
  number("--severity", arguments->model.severity, 0, 10,
         "The sensors' errors, as a multiple of usual ones");
  number("--range", arguments->model.range, 1, 50, "Metres that the laser reaches");
  of_model(command.add_option("--conversion", arguments->conversion,
                              "From the wheels' errors to the map's (default ekf)"),
           "ekf|fast")
      ->check(CLI::IsMember({"ekf", "fast"}).description(""));
}

}  // namespace onplan
