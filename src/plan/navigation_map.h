// A storey as a robot may drive on it.
#pragma once

#include "plan/plan.h"

namespace onplan {

inline constexpr double kNavigationCell = 0.05;  ///< Metres, as Nav2 users expect.

/// The storeys of a model get the same sheet, so that a robot that changes floors keeps its cell.
/// Raises an error if it would have too many cells.
Box2 sheet_for(const Storey& storey, const Plan& plan, double resolution);

/// Hazards are occupied, and the outside is unknown.
OccupancyMap navigation_map(const Storey& storey, const Box2& sheet, double resolution);

/// The same as a laser would map it, to which hazards do not show.
OccupancyMap laser_map(const Storey& storey, const Box2& sheet, double resolution);

}  // namespace onplan
