#include "sim/sim_mission.h"

#include "sim/simulation.h"

namespace onplan {
namespace {

bool can_be_done_on(const Storey& storey, const Step& step, double radius) {
  if (const auto* sweep = std::get_if<step::SweepRacks>(&step.task))
    return !rack_fronts(*sweep, storey, radius).empty();
  if (const auto* pick = std::get_if<step::PickAndPlace>(&step.task))
    return storey.ground.value_or(pick->from, {}) == Ground::kFloor;
  const auto* visit = std::get_if<step::VisitRoom>(&step.task);
  return visit != nullptr && !rooms_named(visit->name, storey).empty();
}

}  // namespace

SimOptions site_for(const Mission& mission, const Chart& chart, std::uint64_t seed) {
  SimOptions site{.seed = seed,
                  .missing_walls = 0.2,
                  .extra_walls = 0.2,
                  .shut_doors = 0,
                  .robot_radius = mission.body.radius};
  for (const step::PickAndPlace& pick : mission.picks())
    std::ranges::copy(pick.places(), std::back_inserter(site.workplaces));
  // Drones and arms work after hours. A sweep flies over what stands about.
  if (mission.sweeps() || mission.escort || !site.workplaces.empty()) site.passers_by = 0;
  if (mission.sweeps()) site.clutter = site.extra_walls = 0;
  if (mission.escort)
    std::tie(site.clutter, site.low_clutter, site.barriers) = std::tuple(10, 0.2, 4);
  if (!mission.storey.empty()) site.storey = chart.floors().front().index;
  for (const Step& step : mission.steps) {
    for (const ChartFloor& floor : chart.floors()) {
      if (!site.storey && can_be_done_on(*floor.storey, step, mission.body.radius))
        site.storey = floor.index;
    }
  }
  return site;
}

SimMission::SimMission(const Mission& mission, const Plan& plan, const SimOptions& site,
                       Detector* detector, std::vector<Outage> outages) {
  const Storey& storey = storey_for(plan, site);
  std::vector<const SimRobot*> team;
  for (size_t i = 0; i < std::max<size_t>(mission.team.size(), 1); ++i)
    team.push_back(
        robots.emplace_back(std::make_unique<SimRobot>(storey, site, detector, i)).get());
  for (size_t i = 0; i < mission.team.size(); ++i) robots[i]->join(team);
  std::vector<RackFront> fronts;
  for (const Step& step : mission.steps) {
    if (const auto* sweep = std::get_if<step::SweepRacks>(&step.task))
      std::ranges::copy(rack_fronts(*sweep, storey, mission.body.radius),
                        std::back_inserter(fronts));
  }
  if (mission.sweeps()) leader().take_off(fronts);
  if (mission.escort) leader().take_escort(*mission.escort, std::move(outages));
  if (!mission.picks().empty()) leader().take_arm(read_arm(mission.arm), mission.picks());
}

int SimMission::collisions() const {
  int count = 0;
  for (const auto& robot : robots) count += robot->collisions();
  if (const SimEscort* escort = leader().escort()) count += escort->score().collisions;
  if (const SimArm* arm = leader().sim_arm())
    count += static_cast<int>(arm->score().collisions.size());
  return count;
}

}  // namespace onplan
