// A placement as a person handles it: points of the capture, and where each lies on the plan.
#pragma once

#include "core/polyline.h"
#include "place/placement.h"

namespace onplan {

struct Mark {
  Vec2 in_capture{0, 0};
  size_t piece = 0;
  Nanoseconds time = 0;  ///< Of one on the path.
};

/// Enough of a capture to draw it, and few enough to drag: its path, and then its surfaces.
struct Marks {
  std::vector<Mark> all;
  size_t on_path = 0;
};

Marks marks_of(const Evidence& evidence);

struct Layout {
  size_t storey = 0;
  bool turned_over = false;
  Polyline points;             ///< One for each mark.
  std::vector<size_t> pivots;  ///< The marks that the person has fixed.
};

Layout layout_of(const Evidence& evidence, const Marks& marks, const Placement& placement);

/// The single similarity that comes closest to the layout.
Similarity2 plan_from_capture(const Marks& marks, const Layout& layout, bool free_scale);

/// A bare path follows the layout through every bend. Any other capture is laid down whole.
Placement placement_of(const Evidence& evidence, const Marks& marks, const Layout& layout,
                       bool free_scale);

}  // namespace onplan
