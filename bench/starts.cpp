// Switches a simulated robot on at random places, and lets it find itself.
// Usage: starts PLAN|corridor|long-corridor joint|landmarks|particles|detector|changed SEED COUNT
// `detector` is `joint` on rendered frames, and `changed` is `joint` where walls differ from the
// plan. A row for each: seed, located, metres driven, the error then in metres and degrees,
// collisions.
#include <fmt/core.h>

#include <opencv2/core.hpp>

#include "core/files.h"
#include "core/parallel.h"
#include "robot/mission_run.h"
#include "sim/corridor_model.h"
#include "sim/sim_robot.h"
#include "sim/simulation.h"

namespace onplan {
namespace {

constexpr double kLongestSearch = 100;  // Metres.

std::string one_start(const Plan& plan, const Chart& chart, const std::string& method,
                      const SimOptions& site) {
  Mission mission{.steps = {{step::FindYourself{kLongestSearch}}}};
  if (method == "particles") mission.method = Method::kParticles;
  if (method == "landmarks")
    std::tie(mission.method, mission.exploration) =
        std::pair(Method::kLandmarks, Exploration::kWalls);
  const auto detector = method == "detector" ? std::make_unique<Detector>() : nullptr;
  SimRobot robot(*chart.floors()[0].storey, site, detector.get());
  const MissionLog log =
      run_mission(mission, plan, chart, robot, site.seed, [](const Step&) { return true; });
  const Journal::Moment& last = log.journal.last();
  Rigid2 error;
  if (log.is_done())
    error = to_rigid2(robot.truth().back().pose).inverse() * last.belief.rivals[0].pose;
  return fmt::format("{} {:d} {:.2f} {:.4f} {:.3f} {}\n", site.seed, log.is_done(), last.travelled,
                     error.translation().norm(), std::abs(degrees(error.angle())),
                     robot.collisions());
}

void run_starts(std::filesystem::path file, const std::string& method, std::uint64_t first,
                size_t count) {
  const ScratchFolder scratch;
  SimOptions site{.moved_walls = 0,
                  .missing_walls = 0,
                  .extra_walls = 0,
                  .shut_doors = 0.3,
                  .moved_fittings = 0,
                  .leaning = 0};
  if (method == "changed") site = {};
  if (file == "corridor" || file == "long-corridor") {
    CorridorOptions corridor;
    if (file == "long-corridor") corridor = {.length = 600, .doors = 120, .lifts = 15, .seed = 3};
    write_file(file = scratch.path() / "corridor.ifc", corridor_model(corridor));
    site.shut_doors = 0.8;
  }
  Warnings warnings;
  const Plan plan = read_plan(file, {.sensor_height = site.laser_position.z()}, warnings);
  const Chart chart(plan, {static_cast<size_t>(&storey_for(plan, site) - plan.storeys.data())});
  cv::setNumThreads(1);
  std::vector<std::string> rows(count);
  parallel_for(count, [&](size_t i) {
    SimOptions own = site;
    own.seed = first + i;
    rows[i] = one_start(plan, chart, method, own);
  });
  for (const std::string& row : rows) fmt::print("{}", row);
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  if (count != 5) throw std::runtime_error("give a plan, a method, the first seed and a count");
  onplan::run_starts(arguments[1], arguments[2], std::stoul(arguments[3]),
                     std::stoul(arguments[4]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "starts: %s\n", error.what());
  return 1;
}
