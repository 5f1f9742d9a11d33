#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "perceive/barcode/patches.h"
#include "perceive/barcode/strip.h"

namespace onplan::barcode {
namespace {

// Peaks of the response of Harris and Stephens (1988), the strongest first.
std::vector<Vec2> corners_in(const cv::Mat1b& image) {
  constexpr int kMost = 80;
  constexpr double kWeakest = 0.02;  // As a share of the strongest.
  std::vector<cv::Point2f> points;
  cv::goodFeaturesToTrack(image, points, kMost, kWeakest, 2, cv::noArray(), 3, true, 0.01);
  std::vector<Vec2> corners;
  corners.reserve(points.size());
  for (const cv::Point2f& point : points) corners.emplace_back(point.x, point.y);
  return corners;
}

// The most corners on any line of this direction, give or take a pixel.
int fullest_line(std::span<const Vec2> corners, double angle, int reach) {
  std::vector<int> votes(2 * reach + 2);
  const Vec2 normal = left_of(unit_vector(angle));
  for (const Vec2& corner : corners) {
    const int bin = whole_below(corner.dot(normal)) + reach;
    ++votes[bin];
    ++votes[bin + 1];
  }
  return std::ranges::max(votes);
}

}  // namespace

double direction_of(const GreyImage& image, const Patch& patch) {
  constexpr int kLength = 160;     // Pixels, to which the patch is brought.
  constexpr int kWidestSkew = 35;  // Degrees.
  constexpr int kFewestCorners = 10;
  const double step = std::max(patch.length() / kLength, 1.0);
  const Rectangle around{patch.box.pose, patch.box.size + Vec2(0, 24 * step)};
  const GreyImage cut = cut_out(image, around, step);
  const std::vector<Vec2> corners = corners_in(view_of(cut));
  int most = kFewestCorners - 1;
  int skew = 0;
  for (int i = 0; i <= 2 * kWidestSkew; ++i) {
    const int each = i % 2 == 0 ? i / 2 : -(i + 1) / 2;
    if (const int votes = fullest_line(corners, radians(each), cut.width() + cut.height());
        votes > most)
      std::tie(most, skew) = std::pair(votes, each);
  }
  return patch.box.pose.angle() + radians(skew);
}

}  // namespace onplan::barcode
