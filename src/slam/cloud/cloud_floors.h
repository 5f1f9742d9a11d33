// Which way is up in a finished cloud, and at which heights its floors lie.
#pragma once

#include "capture/cloud/point_cloud.h"
#include "slam/cloud/levelling.h"

namespace onplan {

struct CloudFloors {
  Mat3 level_from_cloud = Mat3::Identity();
  double spacing = 0;              ///< Metres between neighbouring points, as is usual in it.
  std::vector<FloorLevel> levels;  ///< From the lowest up. None if it shows no walls.
};

/// `up` is roughly the vertical, if the user has told it.
CloudFloors find_floors(const PointCloud& cloud, const std::optional<Vec3>& up, Warnings& warnings);

}  // namespace onplan
