// Turns the path of a 3D lidar upright by the floors and walls that it saw, all along its length,
// and finds the floors that it was on.
#pragma once

#include "slam/cloud/planes.h"
#include "slam/cloud/scan_motion.h"

namespace onplan {

struct PathScan {
  Nanoseconds time = 0;
  double phase_of_stamp = 0;
  ScanMotion motion;
  Mat3 position_covariance = Mat3::Zero();
  bool is_keyframe = false;
  std::vector<Facet> facets;  ///< A sample, for keyframes.

  size_t level = 0;
  double floor = 0;  ///< The height of the floor under it, which drifts.
};

struct FloorLevel {
  double floor = 0;
  double headroom = 0;
  bool was_seen = true;
};

/// Rewrites the scans in a frame with z up. `up` is a guess at that direction.
void level_path(std::span<PathScan> path, const Vec3& up);

/// From the lowest up. Sets each scan's `level` and `floor`. Where no floor was seen, it is taken
/// to lie `clearance` under the lidar.
std::vector<FloorLevel> find_levels(std::span<PathScan> path, double clearance);

}  // namespace onplan
