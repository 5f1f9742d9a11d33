// Bricks, timber and pipes strewn over the floor of a simulated site.
#pragma once

#include "perceive/things.h"
#include "robot/mission.h"
#include "sim/site.h"

namespace onplan {

/// The kinds that the step names, in turn, at random poses and sizes. They lie a finger's width
/// apart or more, so fewer may fit than are asked for.
std::vector<Thing> strew_things(const step::PickAndPlace& task, int count,
                                const Raster<Ground>& ground, Random& random);

/// Kilograms.
double mass_of(const Thing& thing);

}  // namespace onplan
