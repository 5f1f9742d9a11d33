// A simulated visit: what the sensors reported, and apart from that, the truth.
#pragma once

#include "capture/cloud_scan.h"
#include "capture/range_scan.h"
#include "core/trajectory.h"
#include "plan/plan.h"
#include "sim/film.h"
#include "sim/site.h"

namespace onplan {

/// Of a robot with wheels and a 2D laser, or of a 3D lidar alone.
struct SensorLog {
  Rigid3 base_from_laser = Rigid3::Identity();
  std::vector<RangeScan> scans;
  std::vector<Rigid2> odometry;  ///< At each scan.
  std::vector<CloudScan> clouds;
  Trajectory path;  ///< Of a camera, in place of all else.
};

struct Simulation {
  SensorLog log;
  Trajectory truth;  ///< `plan_from_base` at each scan.
  std::string storey;
  std::vector<Part> parts;
  std::vector<double> seen;  ///< Of each part, as `Exposure` has it.
  std::shared_ptr<const Film> film;
  double elevation = 0;  ///< Of the floor.
};

/// The height above the floor at which a model should be cut for such a visit.
double cut_height_for(const SimOptions& options);

const Storey& storey_for(const Plan& plan, const SimOptions& options);

/// The storey as a map, cut off so that `options.off_plan` of the walk lies beyond it.
OccupancyMap partial_plan(const Plan& plan, const Trajectory& walk, const SimOptions& options);

/// The plan must be metric. Raises an error if it leaves the robot no room.
Simulation simulate(const Plan& plan, const SimOptions& options);

}  // namespace onplan
