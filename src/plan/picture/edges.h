// The straight edges between ink and paper in a scan.
#pragma once

#include "core/grid.h"
#include "core/polyline.h"

namespace onplan {

/// In pixels. An edge is carried across breaks of up to `bridged`, as where other lines meet it.
std::vector<Segment> find_edges(const Grid<std::uint8_t>& greys, double bridged);

}  // namespace onplan
