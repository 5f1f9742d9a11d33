// The doors and windows of a drawing: gaps in its walls, and swings. Lengths are metres.
#pragma once

#include "core/segment_index.h"
#include "plan/drawing/swings.h"

namespace onplan {

struct Opening {
  Rectangle gap;  ///< With its x from jamb to jamb.
  bool is_door = true;
};

struct OpeningMarks {
  const SegmentIndex& lines;       ///< All that are drawn.
  const SegmentIndex& full_lines;  ///< Those that are not dashed.
  const SegmentIndex& door_lines;  ///< Those on layers that are named as doors.
  const std::vector<Swing>& swings;
  double blur = 0;
};

std::vector<Opening> find_openings(const Region& walls, const OpeningMarks& marks);

}  // namespace onplan
