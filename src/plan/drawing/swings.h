// The arcs that door leaves sweep. They are found by their shape alone, so they can tell the scale.
#pragma once

#include "plan/drawing/drawing.h"

namespace onplan {

struct Swing {
  Vec2 hinge{0, 0};
  std::array<Vec2, 2> ends;

  double radius() const { return (ends[0] - hinge).norm(); }
  /// Whether the line is a part of the arc.
  bool follows(const Segment& line) const;
  /// Whether the line runs from the hinge to the arc.
  bool has_leaf(const Segment& line) const;
};

/// Arcs of up to a right angle with a leaf from their centre.
std::vector<Swing> find_swings(const Drawing& drawing);

}  // namespace onplan
