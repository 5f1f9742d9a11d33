// An inspector's round with a helmet camera, and what a SLAM system would make of it.
#pragma once

#include "core/trajectory.h"
#include "sim/site.h"

namespace onplan {

/// `plan_from_camera` with the floor at z = 0, for a walk that is given from above.
Trajectory wear_helmet(std::span<const Rigid2> walk, const SimOptions& options, Random& random);

/// With drift, in a frame of any tilt and scale, and as often left-handed as `options.mirrored`.
Trajectory track_by_slam(const Trajectory& truth, const SimOptions& options, Random& random);

}  // namespace onplan
