// The simulated site and robots that a mission asks for.
#pragma once

#include "sim/sim_robot.h"

namespace onplan {

/// The robot is put on the storey of the first place that it is to go to, and the doors stay open.
SimOptions site_for(const Mission& mission, const Chart& chart, std::uint64_t seed);

struct SimMission {
  /// The detector may be null.
  SimMission(const Mission& mission, const Plan& plan, const SimOptions& site, Detector* detector,
             std::vector<Outage> outages = {});

  SimRobot& leader() const { return *robots[0]; }

  /// Of all robots, their drone and their arm.
  int collisions() const;

  std::vector<std::unique_ptr<SimRobot>> robots;
};

}  // namespace onplan
