#include "core/morphology.h"

#include <opencv2/imgproc.hpp>

namespace onplan {
namespace {

template <typename T>
cv::Mat_<T> view(const Grid<T>& grid) {
  return cv::Mat_<T>(grid.height(), grid.width(), const_cast<T*>(grid.cells().data()));
}

Grid<std::uint8_t> morph(const Grid<std::uint8_t>& grid, cv::MorphTypes operation, int radius) {
  Grid<std::uint8_t> result(grid.width(), grid.height());
  cv::Mat out = view(result);
  cv::morphologyEx(view(grid), out, operation, cv::Mat::ones(2 * radius + 1, 2 * radius + 1, CV_8U));
  return result;
}

}  // namespace

Grid<float> distance_to(const Mask& mask) {
  Grid<float> distances(mask.width(), mask.height());
  cv::Mat out = view(distances);
  cv::distanceTransform(view(mask) == 0, out, cv::DIST_L2, cv::DIST_MASK_5);
  return distances;
}

Grid<std::uint8_t> dilate(const Grid<std::uint8_t>& grid, int radius) {
  return morph(grid, cv::MORPH_DILATE, radius);
}

Grid<std::uint8_t> erode(const Grid<std::uint8_t>& grid, int radius) {
  return morph(grid, cv::MORPH_ERODE, radius);
}

Grid<int> label_regions(const Mask& mask) {
  Grid<int> labels(mask.width(), mask.height());
  cv::Mat out = view(labels);
  cv::connectedComponents(view(mask), out, 4, CV_32S, cv::CCL_WU);
  return labels;
}

double hull_area(const Mask& mask) {
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(view(mask), outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  std::vector<cv::Point> corners;
  for (const auto& outline : outlines) corners.insert(corners.end(), outline.begin(), outline.end());
  if (corners.empty()) return 0;
  std::vector<cv::Point> hull;
  cv::convexHull(corners, hull);
  return cv::contourArea(hull);
}

}  // namespace onplan
