// Areas of the plane, and their unions, differences and offsets, done by Clipper to 0.01 mm.
#pragma once

#include "core/grid.h"
#include "core/polyline.h"

namespace onplan {

/// Rings that do not repeat their first point. Outlines run counter-clockwise and holes clockwise,
/// so the area lies to the left.
using Region = std::vector<Polyline>;

/// Which parts of rings that overlap are within.
enum class Fill { kNonZero, kEvenOdd };

/// The region that any rings enclose, whichever way they run.
Region enclosed_by(const std::vector<Polyline>& rings, Fill fill = Fill::kNonZero);

Region united(const Region& a, const Region& b);
Region intersected(const Region& a, const Region& b);
Region subtracted(const Region& a, const Region& b);

/// Moves every edge outwards, or inwards if `distance` is negative. Corners stay sharp.
Region grown(const Region& region, double distance);

/// Without the gaps, and without the parts, that are narrower than `width`.
Region without_gaps(const Region& region, double width);
Region without_slivers(const Region& region, double width);

/// What a pen of this width covers along the lines. It overshoots their ends by half of it.
Region stroked(const std::vector<Polyline>& lines, double width);

/// The connected parts, each an outline followed by its holes.
std::vector<Region> parts_of(const Region& region);

/// Negative for a ring that runs clockwise.
double area_of(const Polyline& ring);
double area_of(const Region& region);
double perimeter_of(const Region& region);
Box2 bounds_of(const Region& region);
bool contains(const Region& region, const Vec2& point);
std::vector<Segment> edges_of(const Region& region);

inline void append(Region& rings, const Region& more) {
  rings.insert(rings.end(), more.begin(), more.end());
}

struct Rectangle {
  Rigid2 pose;      ///< Of its middle.
  Vec2 size{0, 0};  ///< Along its x and y.

  Polyline ring() const;
  bool contains(const Vec2& point) const {
    return ((pose.inverse() * point).cwiseAbs() - size / 2).maxCoeff() <= 0;
  }
};

Region operator*(const Rigid2& pose, Region region);

/// The smallest rectangle round the points, with its x along the longer side.
Rectangle rectangle_round(const Polyline& points);
Rectangle rectangle_round(const Region& region);

/// Calls `visit(y, first, end)` for each run of cells whose centres lie in the region.
void for_each_run(const Region& region, const GridFrame& frame, const Cell& size,
                  const std::function<void(int, int, int)>& visit);

template <typename T>
void paint(const Region& region, T value, Raster<T>& raster) {
  for_each_run(
      region, raster.frame, {raster.grid.width(), raster.grid.height()},
      [&](int y, int first, int end) { std::fill_n(&raster.grid(first, y), end - first, value); });
}

}  // namespace onplan
