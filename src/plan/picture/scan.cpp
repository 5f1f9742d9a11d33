#include "plan/picture/scan.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/outlines.h"
#include "core/parallel.h"
#include "plan/picture/edges.h"

namespace onplan {
namespace {

// Darker than its surroundings, on whatever tint it lies, or dark outright.
cv::Mat ink_of(const cv::Mat& greys) {
  cv::Mat ink;
  cv::adaptiveThreshold(greys, ink, 255, cv::ADAPTIVE_THRESH_MEAN_C, cv::THRESH_BINARY_INV, 25, 25);
  return ink | (greys < 110);
}

cv::Rect box_in(const cv::Mat_<int>& stats, int i) {
  return {stats(i, cv::CC_STAT_LEFT), stats(i, cv::CC_STAT_TOP), stats(i, cv::CC_STAT_WIDTH),
          stats(i, cv::CC_STAT_HEIGHT)};
}

// Small, thin shapes that stand in a row with others of their height.
std::vector<int> find_letters(const cv::Mat_<int>& stats, const cv::Size& size, bool sideways) {
  const auto box_of = [&](int i) {
    const cv::Rect box = box_in(stats, i);
    return sideways ? cv::Rect(box.y, box.x, box.height, box.width) : box;
  };
  const int tallest = std::max(size.width, size.height) / 30;
  std::vector<int> shapes;
  for (int i = 1; i < stats.rows; ++i) {
    const cv::Rect box = box_of(i);
    if (box.height >= 5 && box.height <= tallest && box.width <= 4 * box.height &&
        4 * box.width > box.height && stats(i, cv::CC_STAT_AREA) < 0.75 * box.area() &&
        stats(i, cv::CC_STAT_AREA) > 0.15 * box.area()) {
      shapes.push_back(i);
    }
  }
  const auto foot = [&](int i) { return box_of(i).br().y; };
  std::ranges::stable_sort(shapes, {}, foot);
  std::vector<int> letters;
  for (const int i : shapes) {
    const cv::Rect box = box_of(i);
    const auto is_next = [&](int k) {
      const cv::Rect other = box_of(k);
      const int gap = std::max(other.x - box.br().x, box.x - other.br().x);
      return k != i && 2 * gap < box.height && 3 * other.height > 2 * box.height &&
             3 * box.height > 2 * other.height;
    };
    const int slack = 1 + box.height / 8;
    if (std::any_of(std::ranges::lower_bound(shapes, foot(i) - slack, {}, foot),
                    std::ranges::upper_bound(shapes, foot(i) + slack, {}, foot), is_next))
      letters.push_back(i);
  }
  return letters;
}

// The widths of the ink along its middle lines, in ascending order. A band of rows is measured at a
// time, as the distances of a whole sheet would take hundreds of megabytes.
std::vector<float> stroke_widths(const cv::Mat& ink) {
  constexpr int kBand = 600;
  constexpr int kOverlap = 60;
  std::vector<std::vector<float>> bands((ink.rows + kBand - 1) / kBand);
  parallel_for(bands.size(), [&](size_t band) {
    const int first = static_cast<int>(band) * kBand;
    const int top = std::max(first - kOverlap, 0);
    cv::Mat_<float> depth;
    cv::distanceTransform(ink.rowRange(top, std::min(first + kBand + kOverlap, ink.rows)), depth,
                          cv::DIST_L2, cv::DIST_MASK_3);
    cv::Mat_<float> deepest;
    cv::dilate(depth, deepest, cv::Mat());
    for (int y = first - top; y < std::min(first - top + kBand, depth.rows); ++y) {
      for (int x = (top + y) % 3; x < depth.cols; x += 3) {
        if (depth(y, x) > 0 && depth(y, x) >= deepest(y, x))
          bands[band].push_back(2 * depth(y, x) - 0.5F);
      }
    }
  });
  std::vector<float> widths;
  for (const std::vector<float>& some : bands)
    widths.insert(widths.end(), some.begin(), some.end());
  std::ranges::sort(widths);
  return widths;
}

cv::Mat opened(const cv::Mat& ink, int width) {
  cv::Mat core;
  cv::Mat result;
  const cv::Mat square = cv::Mat::ones(width, width, CV_8U);
  cv::erode(ink, core, square, {0, 0});
  cv::dilate(core, result, square, {width - 1, width - 1});
  return result;
}

// Those that are longer than any letter or arrow.
double area_of_long_parts(const cv::Mat& ink) {
  cv::Mat labels;
  cv::Mat_<int> stats;
  cv::Mat centres;
  cv::connectedComponentsWithStats(ink, labels, stats, centres);
  double area = 0;
  for (int i = 1; i < stats.rows; ++i) {
    if (12 * std::max(stats(i, cv::CC_STAT_WIDTH), stats(i, cv::CC_STAT_HEIGHT)) >
        std::max(ink.cols, ink.rows))
      area += stats(i, cv::CC_STAT_AREA);
  }
  return area;
}

// Empty unless the walls are drawn filled.
cv::Mat solid_ink(const cv::Mat& dark, double line_width) {
  const cv::Mat solid = opened(dark, static_cast<int>(std::max(3.0, std::round(line_width + 1.6))));
  return area_of_long_parts(solid) >= 0.45 * cv::countNonZero(dark) ? solid : cv::Mat();
}

// Dark strokes that hang together over `least` pixels, with the gap between twin lines filled.
Mask dark_linework(const cv::Mat& greys, double line_width, double least) {
  // Swings and fittings are mostly in colour. A black line of a pixel or two is smeared to grey.
  const int lightest_wall = line_width < 3 ? 175 : 80;
  cv::Mat dark;
  cv::morphologyEx(greys < lightest_wall, dark, cv::MORPH_CLOSE, cv::Mat());
  cv::Mat_<int> labels;
  cv::Mat_<int> stats;
  cv::Mat centres;
  cv::connectedComponentsWithStats(dark, labels, stats, centres);
  Mask linework(greys.cols, greys.rows);
  std::ranges::transform(labels, linework.cells().begin(), [&](int label) {
    const cv::Rect box = box_in(stats, label);
    return label > 0 && std::max(box.width, box.height) >= least;
  });
  return linework;
}

}  // namespace

ScannedSheet::ScannedSheet(Grid<std::uint8_t> greys) : greys_(std::move(greys)) {
  cv::Mat_<std::uint8_t> paper = view_of(greys_);
  cv::Mat ink = ink_of(paper);
  cv::Mat_<int> labels;
  cv::Mat_<int> stats;
  cv::Mat centres;
  cv::connectedComponentsWithStats(ink, labels, stats, centres);
  const std::vector<int> upright = find_letters(stats, paper.size(), false);
  const std::vector<int> turned = find_letters(stats, paper.size(), true);
  const bool sideways = turned.size() > upright.size();
  for (const int letter : sideways ? turned : upright) {
    const cv::Rect box =
        (box_in(stats, letter) + cv::Point(-1, -1) + cv::Size(2, 2)) & cv::Rect({}, paper.size());
    cv::Mat covered;
    cv::dilate(labels(box) == letter, covered, cv::Mat());
    paper(box).setTo(
        cv::mean(paper(box), ~covered)[0] > 0 ? cv::mean(paper(box), ~covered) : cv::Scalar(255),
        covered);
    ink(box).setTo(0, covered);
    letter_heights_.push_back((sideways ? box.width : box.height) - 2);
  }
  labels.release();
  if (!has_lettering()) return;
  std::ranges::sort(letter_heights_);
  const std::vector<float> widths = stroke_widths(ink);
  // In a bare drawing most ink is wall, but a thin line is no heavier than the lettering.
  const double lettering = std::max(1.5, letter_heights_[letter_heights_.size() / 2] / 10.0);
  if (!widths.empty()) line_width_ = std::min<double>(widths[widths.size() * 2 / 5], lettering);

  const cv::Mat solid = solid_ink(paper < 125, line_width_);
  if (solid.empty()) return;
  solid_ = Mask(greys_.width(), greys_.height());
  cv::Mat(solid / 255).copyTo(view_of(solid_));
  const std::vector<float> solid_widths = stroke_widths(solid);
  if (!solid_widths.empty()) solid_width_ = solid_widths[solid_widths.size() / 2];
}

bool ScannedSheet::has_lettering() const {
  constexpr size_t kFewestLetters = 16;
  return letter_heights_.size() >= kFewestLetters;
}

double ScannedSheet::likely_resolution() const {
  constexpr double kUsualWall = 0.2;     // Metres.
  constexpr double kUsualLetter = 0.27;  // About 2.5 mm at 1:100.
  constexpr double kUsualBuilding = 40;
  if (solid_width_ > 0) return kUsualWall / solid_width_;
  if (has_lettering()) return kUsualLetter / letter_heights_[letter_heights_.size() / 2];
  return kUsualBuilding / std::max(greys_.width(), greys_.height());
}

Drawing ScannedSheet::drawing(double resolution) const {
  Drawing drawing{.page = Box2(Vec2(0, 0), Vec2(greys_.width(), greys_.height())),
                  .blur = line_width_ + 1};
  Pen lines{"lines"};
  for (const auto& [from, to] : find_edges(greys_, 0.25 / resolution))
    lines.strokes.push_back({from, to});
  // On a small print, or under a heavy pen, the two faces of a partition run together, and no pair
  // of lines shows it.
  constexpr double kCoarsePixel = 0.04;  // Metres: a third of a partition.
  constexpr double kHeavyLine = 0.07;
  constexpr double kShortestWall = 1.6;
  const bool is_small_print =
      solid_width_ == 0 && (resolution > kCoarsePixel || line_width_ * resolution > kHeavyLine);
  // Where walls are drawn solid, thin lines are furniture, swings and windows.
  lines.pale = solid_width_ > 0 || is_small_print;
  drawing.pens.push_back(std::move(lines));
  if (drawing.pens.front().pale) {
    Mask solid = is_small_print
                     ? dark_linework(view_of(greys_), line_width_, kShortestWall / resolution)
                     : solid_;
    drawing.pens.push_back(
        {.name = "solid", .fills = parts_of(trace_region({std::move(solid), {}}))});
  }
  drawing.rescale(resolution);
  return drawing;
}

}  // namespace onplan
