// 3D lidar SLAM: odometry and levelling, and then the 2D loop closer on a cut through each floor.
#pragma once

#include "capture/recording.h"
#include "slam/lidar/lidar_map.h"

namespace onplan {

/// A map for each floor, from the lowest up. They share one level frame, which has its origin on
/// the floor under the robot's base at the first scan.
std::vector<LidarMap> map_clouds(const Recording& recording, const LidarOptions& options,
                                 Warnings& warnings, const Progress& progress = ignore_progress);

}  // namespace onplan
