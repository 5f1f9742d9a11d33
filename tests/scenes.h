// Buildings, and simulated visits to them, for the tests of mapping and placing.
#pragma once

#include "capture/recording.h"
#include "sim/simulation.h"
#include "slam/lidar/lidar_map.h"

namespace onplan {

Plan plan_of(const OccupancyMap& drawing);

/// Offices around a hall, the same after a half turn about (10, 6) and not their own mirror image.
OccupancyMap half_turn_building();

/// A corridor 2 m wide round a block of 40 by 24 m, with niches to tell its stretches apart.
OccupancyMap ring_building();

/// Maps a sensor log by way of a real bag, so that nothing else of the simulation can leak in.
LidarMap map_of(const SensorLog& log, const RecordingOptions& options = {},
                Warnings* warnings = nullptr);

/// The greatest distance between the positions at the same times.
double worst_error(const Trajectory& estimate, const Trajectory& truth);

}  // namespace onplan
