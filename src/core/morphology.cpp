#include "core/morphology.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace onplan {
namespace {

Grid<std::uint8_t> morph(const Grid<std::uint8_t>& grid, cv::MorphTypes operation, int radius) {
  Grid<std::uint8_t> result(grid.width(), grid.height());
  cv::Mat out = view_of(result);
  cv::morphologyEx(view_of(grid), out, operation,
                   cv::Mat::ones(2 * radius + 1, 2 * radius + 1, CV_8U));
  return result;
}

std::vector<cv::Point> hull_corners(const Mask& mask) {
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(view_of(mask), outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  std::vector<cv::Point> corners;
  for (const auto& outline : outlines)
    corners.insert(corners.end(), outline.begin(), outline.end());
  std::vector<cv::Point> hull;
  if (!corners.empty()) cv::convexHull(corners, hull);
  return hull;
}

}  // namespace

Grid<float> distance_to(const Mask& mask) {
  Grid<float> distances(mask.width(), mask.height());
  cv::Mat out = view_of(distances);
  cv::distanceTransform(view_of(mask) == 0, out, cv::DIST_L2, cv::DIST_MASK_5);
  return distances;
}

Grid<std::uint8_t> dilate(const Grid<std::uint8_t>& grid, int radius) {
  return morph(grid, cv::MORPH_DILATE, radius);
}

Grid<std::uint8_t> erode(const Grid<std::uint8_t>& grid, int radius) {
  return morph(grid, cv::MORPH_ERODE, radius);
}

Grid<float> blurred(const Grid<float>& grid, double sigma) {
  Grid<float> result(grid.width(), grid.height());
  cv::Mat out = view_of(result);
  // A wide blur is as good on a smaller copy, and far quicker.
  const double shrink = std::max(sigma / 4, 1.0);
  cv::Mat small;
  cv::resize(view_of(grid), small, {cvCeil(grid.width() / shrink), cvCeil(grid.height() / shrink)},
             0, 0, cv::INTER_AREA);
  cv::GaussianBlur(small, small, {}, sigma / shrink);
  cv::resize(small, out, out.size());
  return result;
}

Grid<int> label_regions(const Mask& mask) {
  Grid<int> labels(mask.width(), mask.height());
  cv::Mat out = view_of(labels);
  cv::connectedComponents(view_of(mask), out, 4, CV_32S, cv::CCL_WU);
  return labels;
}

Mask open_air(const Mask& solid) {
  constexpr double kDiscShareOfSize = 0.05;
  constexpr double kLeastEnclosedShare = 0.4;
  constexpr double kWorkingSize = 600;
  Mask air(solid.width(), solid.height());
  const cv::Rect drawn = cv::boundingRect(view_of(solid));
  if (drawn.empty()) return air;
  const double shrink = std::min(kWorkingSize / std::max(solid.width(), solid.height()), 1.0);
  const double radius = kDiscShareOfSize * shrink * std::max(drawn.width, drawn.height);
  const int border = static_cast<int>(radius) + 2;

  cv::Mat small;
  const cv::Size size(cvCeil(shrink * solid.width()), cvCeil(shrink * solid.height()));
  cv::resize(view_of(solid) != 0, small, size, 0, 0, cv::INTER_AREA);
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
  cv::Mat out = view_of(air);
  cv::resize(reached / 255, out, out.size(), 0, 0, cv::INTER_NEAREST);
  out.setTo(0, view_of(solid));
  return air;
}

double hull_area(const Mask& mask) {
  const std::vector<cv::Point> hull = hull_corners(mask);
  return hull.empty() ? 0 : cv::contourArea(hull);
}

Mask hull_of(const Mask& mask) {
  Mask hull(mask.width(), mask.height());
  if (const std::vector<cv::Point> corners = hull_corners(mask); !corners.empty())
    cv::fillConvexPoly(view_of(hull), corners, 1);
  return hull;
}

}  // namespace onplan
