// Missions that `onplan mission` has no words for: the baselines of a drone and of a team.
// Usage: crews alone|team MISSION FIRST_SEED COUNT
// `alone` leaves the drone at home. A row has the seed, the coverage, metres and collisions.
// `team` is in the double corridor, with pooling and then without. A row has the seed, and for each
// of those whether they met in time, then for each robot the metres until it was located and its
// error then.
#include <fmt/core.h>

#include "core/files.h"
#include "core/parallel.h"
#include "robot/mission_run.h"
#include "sim/corridor_model.h"
#include "sim/demo_model.h"
#include "sim/sim_mission.h"
#include "sim/simulation.h"

namespace onplan {
namespace {

bool goes_on(const Step& /*step*/) { return true; }

std::string alone(Mission mission, const Plan& plan, const Chart& chart, std::uint64_t seed) {
  const SimOptions site = site_for(mission, chart, seed);
  mission.escort.reset();
  SimRobot robot(storey_for(plan, site), site);
  const MissionLog log = run_mission(mission, plan, chart, robot, seed, goes_on);
  return fmt::format("{:.4f} {:.1f} {}", robot.whole_coverage().first, log.journal.last().travelled,
                     robot.collisions());
}

// Anywhere, but on one stretch of corridor, so that they are likely to come across each other.
void start_near(const SimMission& crew) {
  const Vec2 farthest(8, 2);  // Metres.
  const auto apart = [&]() -> Vec2 {
    return crew.robots[0]->true_pose().translation() - crew.robots[1]->true_pose().translation();
  };
  while ((apart().cwiseAbs() - farthest).maxCoeff() > 0) crew.robots[1]->carry_away();
}

std::string as_team(Mission mission, const Plan& plan, const Chart& chart, std::uint64_t seed) {
  const SimOptions site{.seed = seed,
                        .moved_walls = 0,
                        .missing_walls = 0,
                        .extra_walls = 0,
                        .shut_doors = 0.8,
                        .moved_fittings = 0,
                        .leaning = 0};
  std::string row;
  for (const bool pools : {true, false}) {
    mission.pools_evidence = pools;
    const SimMission crew(mission, plan, site, nullptr);
    start_near(crew);
    const std::array<Robot*, 1> other{crew.robots[1].get()};
    const MissionLog log = run_mission(mission, plan, chart, crew.leader(), seed, goes_on, other);
    row += fmt::format(" {:d}", log.first_meeting.has_value());
    for (size_t i = 0; i < 2; ++i) {
      const Journal& journal = i == 0 ? log.journal : log.teammates[0].journal;
      const auto found = std::ranges::find_if(
          journal.changes(), [](const Journal::Moment& each) { return each.belief.is_located(); });
      if (found == journal.changes().end()) {
        row += fmt::format(" {:.2f} nan", journal.last().travelled);
        continue;
      }
      const Rigid3& truth =
          std::ranges::find(crew.robots[i]->truth(), found->time, &TimedPose::time)->pose;
      row += fmt::format(
          " {:.2f} {:.3f}", found->travelled,
          (found->belief.rivals[0].pose.translation() - truth.translation().head<2>()).norm());
    }
  }
  return row;
}

void run_crews(bool is_team, const std::filesystem::path& file, std::uint64_t first, size_t count) {
  const ScratchFolder scratch;
  write_file(scratch.path() / "site.ifc", is_team ? corridor_model({}) : demo_model());
  Warnings warnings;
  const Plan plan = read_plan(scratch.path() / "site.ifc", {.sensor_height = 0.3}, warnings);
  const Chart chart(plan, {0});
  const Mission mission = read_mission(file);
  std::vector<std::string> rows(count);
  parallel_for(count, [&](size_t i) {
    rows[i] = (is_team ? as_team : alone)(mission, plan, chart, first + i);
  });
  for (size_t i = 0; i < count; ++i) fmt::print("{} {}\n", first + i, rows[i]);
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  if (count != 5) throw std::runtime_error("give a kind, a mission, the first seed and a count");
  onplan::run_crews(arguments[1] == std::string("team"), arguments[2], std::stoul(arguments[3]),
                    std::stoul(arguments[4]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "crews: %s\n", error.what());
  return 1;
}
