// A finished point cloud, cut at each of its floors.
#pragma once

#include "slam/cloud/cloud_floors.h"
#include "slam/evidence.h"

namespace onplan {

/// A cloud has no beams, so space counts as free where its floor or its ceiling was seen.
Evidence evidence_of(const PointCloud& cloud, const CloudFloors& floors, const FloorLevel& level);

}  // namespace onplan
