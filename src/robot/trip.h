// A route on the bare plan through places that a person has chosen.
#pragma once

#include "plan/plan.h"

namespace onplan {

struct Trip {
  Polyline waypoints;    ///< Empty if there is no route.
  double clearance = 0;  ///< The least on the way, from the robot's middle.
  std::string reason;    ///< Why there is none, as a sentence.
};

/// Raises an error for a stop at which the robot could not stand.
Trip plan_trip(const Plan& plan, size_t storey, const Polyline& stops, double radius);

}  // namespace onplan
