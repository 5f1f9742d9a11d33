// The surfaces that one scan shows.
#pragma once

#include "capture/range_scan.h"
#include "match/surface.h"
#include "slam/lidar/options.h"

namespace onplan {

/// Averages runs of close hits and leaves out the distant ones.
std::vector<Sweep> thin_sweeps(std::span<const Sweep> sweeps, const LidarOptions& options);

/// Gives each hit the normal of the line through its neighbours in the sweep, where there is one.
Surface surface_of(std::span<const Sweep> sweeps);

}  // namespace onplan
