// The outlines of the set cells of a raster.
#pragma once

#include "core/region.h"

namespace onplan {

/// Corners of cells, one edge apart, with the set cells to the left. Each ends on its first corner.
/// Cells that touch at a corner are one solid, as in a thin slanted line.
std::vector<std::vector<Cell>> trace_outlines(const Mask& solid);

/// The same with its steps smoothed into lines, in the raster's world.
Region trace_region(const Raster<std::uint8_t>& solid);

}  // namespace onplan
