// Chains of straight pieces, which is what every curve becomes.
#pragma once

#include <vector>

#include "core/geometry.h"

namespace onplan {

using Polyline = std::vector<Vec2>;

struct Segment {
  Vec2 from{0, 0};
  Vec2 to{0, 0};

  double length() const { return (to - from).norm(); }
  Vec2 direction() const { return (to - from).normalized(); }
  Vec2 middle() const { return (from + to) / 2; }
  double distance_to(const Vec2& point) const;
  /// The side on which a region is open, if this is one of its edges.
  Vec2 outwards() const { return -left_of(direction()); }
  /// The middles of equal parts of about this length.
  Polyline samples(double spacing) const;
  /// How many times `direction` leads from `origin` onto it; infinity if that misses it.
  double range_from(const Vec2& origin, const Vec2& direction) const;
};

double length_of(const Polyline& line);
Box2 bounds_of(const Polyline& line);
/// Multiplies every point by `factor`.
void scale_lines(std::vector<Polyline>& lines, double factor);

/// Into how many chords an arc must be cut to stay within `tolerance` of them.
int chords_for(double radius, double sweep, double tolerance);

/// Counter-clockwise from the angle `start` if `sweep` is positive.
Polyline arc(const Vec2& centre, double radius, double start, double sweep, double tolerance);

/// The ring round a band of this width along the line, with mitred corners and square ends. A
/// closed line ends on its first point, and is mitred there too.
Polyline band_along(const Polyline& line, double width, bool closed = false);

/// Leaves out the points that lie within `tolerance` of what remains (Douglas and Peucker, 1973).
Polyline simplified(const Polyline& line, double tolerance);

struct Joined {
  std::vector<Polyline> lines;  ///< A closed one ends on its first point.
  bool any_reversed = false;
};

/// Joins lines whose ends lie within `tolerance`, head to tail where there is a choice.
Joined join_ends(std::vector<Polyline> lines, double tolerance);

}  // namespace onplan
