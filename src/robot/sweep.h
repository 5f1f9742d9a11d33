// Plans a drone's flight along racks, so that its camera passes over all of their fronts.
#pragma once

#include "core/camera.h"
#include "robot/mission.h"
#include "robot/routes.h"

namespace onplan {

/// One side of a rack. The aisle is on its right, as `Segment::outwards` has it.
struct RackFront {
  Segment edge;
  double top = 0;  ///< Metres above the floor.
};

/// Both long sides of each rack that the step names, as far as there is room to fly before them.
std::vector<RackFront> rack_fronts(const step::SweepRacks& sweep, const Storey& storey,
                                   double radius);

struct Lane {
  Segment way;
  double height = 0;
  double facing = 0;  ///< The camera's angle on the plan.
};

/// The nearest front comes next, in lanes that run to and fro and overlap by a label or more.
std::vector<Lane> plan_lanes(std::vector<RackFront> fronts, const Camera& camera, Vec2 start);

}  // namespace onplan
