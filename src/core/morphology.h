// Image operations on grids, done by OpenCV.
#pragma once

#include "core/grid.h"

namespace onplan {

/// For every cell, the distance in cells from its centre to that of the nearest set cell.
Grid<float> distance_to(const Mask& mask);

/// The largest and the smallest value within a square of `2 * radius + 1` cells.
Grid<std::uint8_t> dilate(const Grid<std::uint8_t>& grid, int radius);
Grid<std::uint8_t> erode(const Grid<std::uint8_t>& grid, int radius);

/// By a Gaussian of `sigma` cells.
Grid<float> blurred(const Grid<float>& grid, double sigma);

/// Numbers the 4-connected regions of set cells from 1; other cells get 0.
Grid<int> label_regions(const Mask& mask);

/// The cells outside a building drawn on blank paper: those that a disc too large for any door can
/// reach from the edge. None if the drawing encloses little, as with columns alone.
Mask open_air(const Mask& solid);

/// The convex hull of the set cells, and its area in cells.
Mask hull_of(const Mask& mask);
double hull_area(const Mask& mask);

}  // namespace onplan
