// Where each point of a plan lies on a bent map of it.
#pragma once

#include "core/grid.h"

namespace onplan {

struct Deformation {
  /// At the cells' centres. Between those, it is bilinear.
  Raster<Vec2> shifts;

  Vec2 operator()(const Vec2& on_plan) const;
};

/// Smooth, and about rigid near each landmark (Schaefer and others, 2006). It covers `box`.
Deformation deformation_through(std::span<const Vec2> on_plan, std::span<const Vec2> on_map,
                                const Box2& box, double smoothing);

}  // namespace onplan
