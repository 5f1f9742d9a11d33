// A robot's tour of a site.
#pragma once

#include "core/random.h"
#include "sim/site.h"

namespace onplan {

/// `plan_from_base` at each scan. It favours places not yet visited, within the largest part of
/// the site that the robot can get about in. Empty if there is no room to walk.
std::vector<Rigid2> plan_walk(const Site& site, const SimOptions& options, Random& random);

/// The same for a person who goes from room to room, always to the nearest part not yet seen from
/// close by, until all is seen or the length is reached.
std::vector<Rigid2> plan_inspection(const Site& site, SimOptions options, Random& random);

}  // namespace onplan
