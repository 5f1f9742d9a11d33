// The 3D lidars of a bag: which to use, and its scans in order.
#pragma once

#include "capture/bag/bag_contents.h"

namespace onplan {

/// With their mounts, the best first: one that travels with the robot and sees the most directions.
std::vector<Lidar> ranked_lidars(const BagContents& contents);

/// Why a lidar's clouds cannot be mapped, or nothing.
std::string unfitness_of(const Lidar& lidar);

/// Gives each scan its time on the timeline, and hands them over in the order of those.
void read_clouds(const Bag& bag, const Lidar& lidar, const Timeline& timeline,
                 const std::function<void(const CloudScan&)>& visit);

}  // namespace onplan
