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
  cv::morphologyEx(view(grid), out, operation,
                   cv::Mat::ones(2 * radius + 1, 2 * radius + 1, CV_8U));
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

Mask open_air(const Mask& solid) {
  constexpr double kDiscShareOfSize = 0.05;
  constexpr double kLeastEnclosedShare = 0.4;
  constexpr double kWorkingSize = 600;
  Mask air(solid.width(), solid.height());
  const cv::Rect drawn = cv::boundingRect(view(solid));
  if (drawn.empty()) return air;
  const double shrink = std::min(kWorkingSize / std::max(solid.width(), solid.height()), 1.0);
  const double radius = kDiscShareOfSize * shrink * std::max(drawn.width, drawn.height);
  const int border = static_cast<int>(radius) + 2;

  cv::Mat small;
  const cv::Size size(cvCeil(shrink * solid.width()), cvCeil(shrink * solid.height()));
  cv::resize(view(solid) != 0, small, size, 0, 0, cv::INTER_AREA);
  cv::copyMakeBorder(small, small, border, border, border, border, cv::BORDER_CONSTANT);
  cv::Mat distances;
  cv::distanceTransform(small == 0, distances, cv::DIST_L2, cv::DIST_MASK_5);
  cv::Mat centres = distances > radius;
  cv::floodFill(centres, {0, 0}, 1);
  cv::distanceTransform(centres != 1, distances, cv::DIST_L2, cv::DIST_MASK_5);
  const cv::Mat reached = distances(cv::Rect({border, border}, size)) <= radius + 1;
  if (size.area() - cv::countNonZero(reached) <
      kLeastEnclosedShare * square(shrink) * hull_area(solid)) {
    return air;
  }
  cv::Mat out = view(air);
  cv::resize(reached / 255, out, out.size(), 0, 0, cv::INTER_NEAREST);
  out.setTo(0, view(solid));
  return air;
}

double hull_area(const Mask& mask) {
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(view(mask), outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  std::vector<cv::Point> corners;
  for (const auto& outline : outlines)
    corners.insert(corners.end(), outline.begin(), outline.end());
  if (corners.empty()) return 0;
  std::vector<cv::Point> hull;
  cv::convexHull(corners, hull);
  return cv::contourArea(hull);
}

}  // namespace onplan
