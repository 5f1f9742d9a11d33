// 2D lidar SLAM: tracking, submaps, loop closure and a pose graph.
#pragma once

#include "capture/recording.h"
#include "slam/lidar/lidar_map.h"

namespace onplan {

/// The map's frame is that of the robot's base at the first scan.
LidarMap map_recording(const Recording& recording, const LidarOptions& options, Warnings& warnings,
                       const Progress& progress = ignore_progress);

/// Where a later recording lies in a map.
struct Overlap {
  int submap = 0;            ///< One of the addition's that sees much of what the map shows.
  Rigid2 map_from_addition;  ///< As it holds at that submap.
};

/// Joins `addition` on, in the frame of `map`. Returns false, and changes nothing, if the two share
/// too little at the overlap to be tied.
bool extend_map(LidarMap& map, LidarMap addition, const Overlap& overlap,
                const LidarOptions& options);

}  // namespace onplan
