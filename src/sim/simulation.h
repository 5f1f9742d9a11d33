// A simulated visit: what the robot's sensors reported, and apart from that, the truth.
#pragma once

#include "capture/range_scan.h"
#include "core/trajectory.h"
#include "sim/site.h"

namespace onplan {

struct SensorLog {
  Vec3 laser_position;
  std::vector<RangeScan> scans;
  std::vector<Rigid2> odometry;  ///< At each scan.
};

struct Simulation {
  SensorLog log;
  Trajectory truth;  ///< `plan_from_base` at each scan.
  std::vector<SiteChange> changes;
  std::string storey;
};

/// The plan must be metric. Raises an error if it leaves the robot no room.
Simulation simulate(const Plan& plan, const SimOptions& options);

}  // namespace onplan
