// For source files that hand a grid to OpenCV. Its first row is then the bottom one.
#pragma once

#include <opencv2/core.hpp>

#include "core/grid.h"

namespace onplan {

/// Shares the grid's cells.
template <typename T>
cv::Mat_<T> view_of(const Grid<T>& grid) {
  return cv::Mat_<T>(grid.height(), grid.width(), const_cast<T*>(grid.cells().data()));
}

inline cv::Mat3b view_of(const Grid<std::array<std::uint8_t, 3>>& image) {
  return {image.height(), image.width(),
          reinterpret_cast<cv::Vec3b*>(const_cast<std::uint8_t*>(image.cells().data()->data()))};
}

}  // namespace onplan
