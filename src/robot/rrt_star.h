// Routes by a tree of random points that is rewired as it grows (Karaman and Frazzoli, 2011).
#pragma once

#include "core/random.h"
#include "robot/routes.h"

namespace onplan {

enum class RoutePlanner { kAStar, kRrtStar };

/// It takes a fixed number of samples, so it may miss a narrow way that `find_route` has.
std::optional<Polyline> rrt_star_route(const Clearance& clearance, const Vec2& from, const Vec2& to,
                                       double radius, Random& random);

}  // namespace onplan
