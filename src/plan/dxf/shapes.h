// The lines and areas that DXF entities draw.
#pragma once

#include <optional>

#include "plan/dxf/records.h"
#include "plan/solid.h"

namespace onplan::dxf {

/// In the frame of the block that holds the entity.
struct Shape {
  std::vector<Loop> strokes;
  std::vector<std::vector<Loop>> areas;  ///< Each is rings, of which every other one is a hole.
};

/// `records` start at the entity, and go on with a polyline's vertices. None for an entity of
/// another kind.
std::optional<Shape> read_shape(std::span<const Record> records);

std::vector<Loop> read_hatch_rings(const Record& hatch);

/// From the entity's own frame, by the arbitrary axis algorithm.
Affine3 object_frame(const Record& entity);

/// A corner of a polyline. The bulge is the tangent of a quarter of the arc that starts there.
struct Vertex {
  Vec2 point{0, 0};
  double bulge = 0;
};

Polyline trace_bulges(const std::vector<Vertex>& vertices, bool closed);

/// Counter-clockwise. Equal angles stand for the whole round.
Polyline trace_ellipse(const Vec2& centre, const Vec2& major, double ratio, double start,
                       double end);

}  // namespace onplan::dxf
