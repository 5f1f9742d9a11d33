// What a level 2D laser would have seen of a 3D scan.
#pragma once

#include <span>

#include "capture/range_scan.h"

namespace onplan {

/// In each direction from `origin`, the return that is nearest to `kCloudCutHeight`. The points
/// have z above the floor.
Sweep sweep_through(std::span<const Vec3> points, const Vec2& origin);

}  // namespace onplan
