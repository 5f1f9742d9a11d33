#include "core/outlines.h"

#include <algorithm>

namespace onplan {
namespace {

// From the bottom edge of `start`.
std::vector<Cell> follow_outline(const Mask& solid, const Cell& start, Mask& bottom_edge_done) {
  const auto left = [](const Cell& heading) { return Cell(-heading.y(), heading.x()); };
  const auto solid_beside = [&](const Cell& corner, const Cell& heading, const Cell& side) {
    return solid.value_or(corner + (heading + side - Cell(1, 1)) / 2, 0) != 0;
  };
  std::vector<Cell> outline{start};
  Cell heading(1, 0);
  do {
    if (heading.x() == 1) bottom_edge_done[outline.back()] = 1;
    const Cell corner = outline.back() + heading;
    outline.push_back(corner);
    if (solid_beside(corner, heading, -left(heading))) {
      heading = -left(heading);
    } else if (!solid_beside(corner, heading, left(heading))) {
      heading = left(heading);
    }
  } while (outline.back() != start || heading.x() != 1);
  return outline;
}

// A slanted line is a stair of single steps, whose middles lie on it. Two longer runs meet in a
// true corner.
Polyline without_steps(const std::vector<Cell>& outline) {
  Polyline corners;
  const size_t count = outline.size() - 1;
  for (size_t i = 0; i < count; ++i) {
    if (outline[i + 1] - outline[i] != outline[i] - outline[(i + count - 1) % count])
      corners.emplace_back(outline[i].cast<double>());
  }
  const auto corner = [&](size_t i) -> const Vec2& { return corners[i % corners.size()]; };
  const auto is_step = [&](size_t i) {
    return (corner(i + 1) - corner(i)).squaredNorm() < 2 &&
           (corner(i) - corner(i - 1)).dot(corner(i + 2) - corner(i + 1)) > 0;
  };
  Polyline smooth;
  for (size_t i = corners.size(); i < 2 * corners.size(); ++i) {
    if (is_step(i)) {
      smooth.emplace_back((corner(i) + corner(i + 1)) / 2);
    } else if (!is_step(i - 1)) {
      smooth.push_back(corner(i));
    }
  }
  smooth.push_back(smooth.front());
  return smooth;
}

}  // namespace

std::vector<std::vector<Cell>> trace_outlines(const Mask& solid) {
  std::vector<std::vector<Cell>> outlines;
  Mask bottom_edge_done(solid.width(), solid.height());
  for (int y = 0; y < solid.height(); ++y) {
    for (int x = 0; x < solid.width(); ++x) {
      if (solid(x, y) != 0 && bottom_edge_done(x, y) == 0 && (y == 0 || solid(x, y - 1) == 0)) {
        outlines.push_back(follow_outline(solid, {x, y}, bottom_edge_done));
      }
    }
  }
  return outlines;
}

Region trace_region(const Raster<std::uint8_t>& solid) {
  constexpr double kRoughness = 0.6;  // Cells.
  Region region;
  for (const std::vector<Cell>& outline : trace_outlines(solid.grid)) {
    Polyline ring = simplified(without_steps(outline), kRoughness);
    ring.pop_back();
    for (Vec2& point : ring) point = solid.frame.to_world(point);
    if (ring.size() >= 3) region.push_back(std::move(ring));
  }
  return region;
}

}  // namespace onplan
