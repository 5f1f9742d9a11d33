// Finds the floor plans among all that a sheet shows: frame, title block, elevations and details.
#pragma once

#include "plan/drawing/drawing.h"
#include "plan/drawing/openings.h"

namespace onplan {

/// Takes the frame off a sheet, and returns its lines.
std::vector<Segment> remove_frame(Drawing& drawing);

/// The solid of each floor plan, the most complete first. What is left out is counted in `others`.
std::vector<Region> find_views(const Region& solid, const std::vector<Opening>& openings,
                               const std::vector<Swing>& swings, const std::vector<Segment>& frame,
                               int& others);

}  // namespace onplan
