// A tour of a plan along a probabilistic road map (Kavraki and others, 1996).
#pragma once

#include "core/random.h"
#include "robot/routes.h"

namespace onplan {

/// It goes on to the nearest place that it has not been near, until there is none or it is `length`
/// metres long. Empty if a robot of that radius has no room.
Polyline tour_by_road_map(const Clearance& clearance, double radius, double length, Random& random);

}  // namespace onplan
