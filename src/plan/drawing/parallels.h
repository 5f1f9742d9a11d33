// Lines that run side by side: the two faces of a wall, or the many of a hatch or a stair.
#pragma once

#include "core/region.h"
#include "core/segment_index.h"

namespace onplan {

/// The space between a stretch of a line and the nearest line beside it.
struct Strip {
  Segment face;  ///< The strip lies to its left.
  Segment back;

  double thickness() const { return (back.middle() - face.middle()).norm(); }
  Polyline ring() const { return {face.from, face.to, back.to, back.from}; }
};

/// The strips to the left of `face` whose thickness lies between the two bounds.
std::vector<Strip> strips_beside(const Segment& face, const SegmentIndex& lines, double thinnest,
                                 double thickest);

/// Whether it is one of five or more at equal steps of at least `finest`.
bool is_in_series(const Segment& line, const SegmentIndex& lines, double finest);

}  // namespace onplan
