#include "plan/picture/edges.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <utility>

#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/segment_index.h"

namespace onplan {
namespace {

// The grain of the paper and the borders of tints are edges too, but fainter ones.
constexpr int kLeastContrast = 45;

bool is_inked(const Segment& edge, const Grid<std::uint8_t>& greys) {
  int inked = 0;
  for (const double along : {0.2, 0.5, 0.8}) {
    std::array<int, 5> across{};
    for (int i = 0; i < 5; ++i)
      across[i] = greys.value_or(floor_cell(edge.from + along * (edge.to - edge.from) +
                                            (i - 2) * left_of(edge.direction())),
                                 255);
    inked += std::ranges::max(across) - std::ranges::min(across) >= kLeastContrast;
  }
  return inked >= 2;
}

// Where something leans on a line, the edge is hidden but the ink goes on.
Segment along_ink(const Segment& edge, const Grid<std::uint8_t>& greys, double reach) {
  const Vec2 along = edge.direction();
  const auto grey = [&](const Vec2& point, double side) {
    return greys.value_or(floor_cell(point + side * left_of(along)), 255);
  };
  const double side = grey(edge.middle(), 0.8) < grey(edge.middle(), -0.8) ? 0.8 : -0.8;
  const int halfway = (grey(edge.middle(), side) + grey(edge.middle(), -2 * side)) / 2;
  const auto follow = [&](const Vec2& end, double sense) -> Vec2 {
    int steps = 0;
    while (steps < reach && grey(end + sense * (steps + 1) * along, side) < halfway) ++steps;
    return end + sense * steps * along;
  };
  return {follow(edge.from, -1), follow(edge.to, 1)};
}

// By von Gioi and others (2012). It takes some forty bytes a pixel, so it gets a tile at a time.
std::vector<Segment> detect_edges(const Grid<std::uint8_t>& greys) {
  constexpr int kTile = 600;
  constexpr int kOverlap = 8;
  const int columns = (greys.width() + kTile - 1) / kTile;
  std::vector<std::vector<Segment>> found(static_cast<size_t>(columns) *
                                          ((greys.height() + kTile - 1) / kTile));
  parallel_for(found.size(), [&](size_t i) {
    const cv::Point corner(static_cast<int>(i % columns) * kTile,
                           static_cast<int>(i / columns) * kTile);
    const cv::Rect tile = cv::Rect(corner, cv::Size(kTile + kOverlap, kTile + kOverlap)) &
                          cv::Rect(0, 0, greys.width(), greys.height());
    if (std::min(tile.width, tile.height) < kOverlap) return;
    double darkest = 0;
    double lightest = 0;
    cv::minMaxLoc(view_of(greys)(tile), &darkest, &lightest);
    if (lightest - darkest < kLeastContrast) return;
    std::vector<cv::Vec4f> lines;
    cv::createLineSegmentDetector(cv::LSD_REFINE_STD, 1, 0.6, 4)
        ->detect(view_of(greys)(tile).clone(), lines);
    const Vec2 origin(corner.x + 0.5, corner.y + 0.5);
    for (const cv::Vec4f& line : lines) {
      const Segment edge{origin + Vec2(line[0], line[1]), origin + Vec2(line[2], line[3])};
      if (is_inked(edge, greys)) found[i].push_back(edge);
    }
  });
  std::vector<Segment> all;
  for (const std::vector<Segment>& some : found) all.insert(all.end(), some.begin(), some.end());
  return all;
}

}  // namespace

std::vector<Segment> find_edges(const Grid<std::uint8_t>& greys, double bridged) {
  std::vector<Segment> pieces = detect_edges(greys);
  for (Segment& piece : pieces) {
    if (piece.length() > bridged) piece = along_ink(piece, greys, 3 * piece.length());
  }
  std::ranges::stable_sort(pieces, std::greater(), &Segment::length);
  const SegmentIndex index(std::move(pieces));
  std::vector<bool> taken(index.segments().size());
  std::vector<Segment> edges;
  for (size_t i = 0; i < taken.size(); ++i) {
    if (taken[i]) continue;
    Segment edge = index.segments()[i];
    taken[i] = true;
    for (bool grew = edge.length() > bridged; std::exchange(grew, false);) {
      for (const Segment* other : index.near(edge, bridged)) {
        const Vec2 along = edge.direction();
        const auto is_in_line = [&](const Vec2& point) {
          return std::abs(cross(along, point - edge.from)) < 1;
        };
        const size_t k = other - index.segments().data();
        if (taken[k] || other->direction().dot(along) < 0.98 || !is_in_line(other->from) ||
            !is_in_line(other->to))
          continue;
        if (along.dot(other->from - edge.from) < 0) edge.from = other->from;
        if (along.dot(other->to - edge.to) > 0) edge.to = other->to;
        taken[k] = grew = true;
      }
    }
    edges.push_back(edge);
  }
  return edges;
}

}  // namespace onplan
