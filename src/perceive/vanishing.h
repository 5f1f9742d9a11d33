// The directions in which a building's edges run, from their vanishing points.
#pragma once

#include <span>

#include "perceive/lines.h"

namespace onplan {

/// Three square directions, as columns, of which the last is the vertical within 45 degrees of
/// `rough_up`. None if too few arcs agree. The arcs may be of several pictures, in common axes.
std::optional<Mat3> find_building_axes(std::span<const Arc> arcs, const Vec3& rough_up);

/// The rotation of the arcs by which most of them run in one of the directions. It is looked for
/// within `reach` radians of none.
Mat3 turn_onto(std::span<const Arc> arcs, std::span<const Vec3> directions, double reach);

/// The sine of the angle by which an arc misses a direction's vanishing point.
double slant_of(const Arc& arc, const Vec3& direction);

}  // namespace onplan
