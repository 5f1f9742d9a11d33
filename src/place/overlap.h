// Finds a later recording on a saved map, which serves it as a plan.
#pragma once

#include "slam/lidar/mapper.h"

namespace onplan {

/// A part of `addition` that is located on `map`. None if no part is, or if two parts disagree.
std::optional<Overlap> find_overlap(const LidarMap& map, const LidarMap& addition,
                                    const LidarOptions& options);

}  // namespace onplan
