// One turn of a 3D lidar.
#pragma once

#include <vector>

#include "core/geometry.h"
#include "core/time.h"

namespace onplan {

using Point3 = Eigen::Vector3f;

/// Metres above the floor at which 3D data is compared with a plan: over most clutter, and under
/// the heads of the doors.
inline constexpr double kCloudCutHeight = 1.3;

struct CloudScan {
  Nanoseconds stamp = 0;
  std::vector<Point3> points;  ///< The returns, each in the lidar's frame of its own moment.
  std::vector<float> delays;   ///< Seconds from the stamp to each. Empty if the driver gives none.
};

}  // namespace onplan
