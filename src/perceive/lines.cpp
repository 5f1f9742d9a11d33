#include "perceive/lines.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace onplan {

std::vector<Arc> find_arcs(const GreyImage& image, const Camera& camera, const Mask& usable) {
  constexpr double kShortest = 12;  // Pixels.
  constexpr double kMostPixels = 5e5;
  constexpr size_t kMostArcs = 600;
  constexpr double kRounding = 1;  // Grey levels. Half the usual, for white walls on white walls.
  const double scale = std::min(0.8, std::sqrt(kMostPixels / image.width() / image.height()));
  std::vector<cv::Vec4f> segments;
  cv::createLineSegmentDetector(cv::LSD_REFINE_STD, scale, 0.6, kRounding)
      ->detect(view_of(image), segments);
  std::vector<Arc> arcs;
  for (const cv::Vec4f& ends : segments) {
    // The detector scales about the first pixel's centre, and not about its corner.
    const Vec2 from = Vec2(ends[0], ends[1]).array() + (0.5 / scale - 0.5);
    const Vec2 to = Vec2(ends[2], ends[3]).array() + (0.5 / scale - 0.5);
    if ((to - from).norm() * scale > kShortest &&
        usable.value_or(floor_cell((from + to) / 2), 1) != 0)
      arcs.push_back({camera.bearing(from), camera.bearing(to)});
  }
  std::ranges::stable_sort(arcs, std::greater(), &Arc::length);
  arcs.resize(std::min(arcs.size(), kMostArcs));
  return arcs;
}

}  // namespace onplan
