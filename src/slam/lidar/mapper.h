// 2D lidar SLAM: tracking, submaps, loop closure and a pose graph.
#pragma once

#include "capture/recording.h"
#include "slam/lidar/lidar_map.h"

namespace onplan {

/// The map's frame is that of the robot's base at the first scan.
LidarMap map_recording(const Recording& recording, const LidarOptions& options, Warnings& warnings,
                       const Progress& progress = ignore_progress);

/// Finds where `addition` overlaps `map` and joins it on, in the frame of `map`. Returns false,
/// and changes nothing, if there is no such place or more than one.
bool extend_map(LidarMap& map, LidarMap addition, const LidarOptions& options);

}  // namespace onplan
