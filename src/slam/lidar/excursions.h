// Adds to a robot's map what a second sensor saw away from it, such as a drone's.
#pragma once

#include "slam/lidar/lidar_map.h"

namespace onplan {

struct SideScan {
  Nanoseconds time = 0;
  Rigid2 base_from_sensor;  ///< By a dead reckoning that started at the robot.
  Sweep sweep;
};

/// The scans, which are in order, become submaps of their own. Each is tied to the robot's path,
/// the more loosely the further the sensor has gone.
void add_excursions(LidarMap& map, std::span<const SideScan> scans, const LidarOptions& options);

}  // namespace onplan
