#include "perceive/barcode/patches.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/quantile.h"

namespace onplan::barcode {
namespace {

constexpr int kCellSide = 8;  // Pixels. Nearly every cell of a barcode then has an edge in it.

// The structure tensor of each cell, as its trace and its part that has a direction. The angle of
// that part is twice the gradient's.
struct Edges {
  cv::Mat1f energy;
  cv::Mat2f direction;
};

Edges edges_in_cells(const cv::Mat1b& image) {
  const cv::Size size((image.cols - 1) / kCellSide, (image.rows - 1) / kCellSide);
  const int width = size.width * kCellSide;
  Edges edges{cv::Mat1f(size), cv::Mat2f(size)};
  Eigen::Array<int, Eigen::Dynamic, 3> sums(width, 3);
  for (int row = 0; row < size.height; ++row) {
    sums.setZero();
    for (const int line : {0, 3, 4, 7}) {  // Odd and even, or crisp edges could hide between them.
      const int y = row * kCellSide + line;
      const std::uint8_t* __restrict upper = image[y];
      const std::uint8_t* __restrict lower = image[y + 1];
      for (int x = 0; x < width; ++x) {
        // Along the two diagonals (Roberts, 1963), which keeps bars of one pixel.
        const auto falling = static_cast<std::int16_t>(lower[x + 1] - upper[x]);
        const auto rising = static_cast<std::int16_t>(upper[x + 1] - lower[x]);
        sums(x, 0) += falling * falling;
        sums(x, 1) += rising * rising;
        sums(x, 2) += falling * rising;
      }
    }
    for (int column = 0; column < size.width; ++column) {
      const Eigen::Array3f mean = sums.middleRows<kCellSide>(Eigen::Index{column} * kCellSide)
                                      .colwise()
                                      .sum()
                                      .cast<float>() /
                                  (kCellSide * kCellSide / 2.0F);
      edges.energy(row, column) = mean[0] + mean[1];
      edges.direction(row, column) = {2 * mean[2], mean[0] - mean[1]};
    }
  }
  return edges;
}

// Cells that stand out from the noise, and are not dwarfed by their neighbours.
cv::Mat1b busy_cells(const cv::Mat1f& energy) {
  constexpr double kLeast = 20;     // Squared grey levels: steps of 3 levels a pixel.
  constexpr double kCeiling = 300;  // For a picture that is busy all over.
  constexpr double kFaintest = 0.03;
  std::vector<double> some;
  for (size_t i = 0; i < energy.total(); i += 7) some.push_back(energy(static_cast<int>(i)));
  const double threshold = std::clamp(3 * quantile_of(some, 0.1), kLeast, kCeiling);
  cv::Mat1f strongest;
  cv::dilate(energy, strongest, cv::Mat());
  return (energy > threshold) & (energy > kFaintest * strongest);
}

std::vector<std::vector<cv::Point>> contours_round(const cv::Mat1b& cells) {
  std::vector<std::vector<cv::Point>> contours;
  cv::findContours(cells, contours, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
  // Holes run the other way round.
  std::erase_if(contours, [](const auto& contour) { return cv::contourArea(contour, true) > 0; });
  return contours;
}

Rectangle box_round(const std::vector<cv::Point>& contour, double angle, double cell) {
  const Rigid2 turn(0, 0, angle);
  Box2 bounds;
  for (const cv::Point& point : contour)
    bounds.extend(turn.inverse() * Vec2(cell * (point.x + 0.5), cell * (point.y + 0.5)));
  return {{turn * Vec2(bounds.center()), angle}, bounds.sizes().array() + cell};
}

cv::Vec2f sum_within(const std::vector<cv::Point>& contour, const cv::Mat2f& values) {
  const cv::Rect bounds = cv::boundingRect(contour);
  cv::Mat1b inside(bounds.size(), 0);
  cv::drawContours(inside, std::vector<std::vector<cv::Point>>{contour}, 0, 1, cv::FILLED,
                   cv::LINE_8, cv::noArray(), 0, -bounds.tl());
  const cv::Scalar mean = cv::mean(values(bounds), inside) * cv::countNonZero(inside);
  return {static_cast<float>(mean[0]), static_cast<float>(mean[1])};
}

// Whether a patch adds nothing to another.
bool is_part_of(const Patch& part, const Patch& whole) {
  const Rigid2 relative = whole.box.pose.inverse() * part.box.pose;
  const Vec2 reach = relative.translation().cwiseAbs() + 0.3 * part.box.size;
  return part.is_matrix == whole.is_matrix && std::abs(std::sin(relative.angle())) < 0.3 &&
         (reach.array() < whole.box.size.array() / 2).all();
}

// One direction at a time, so that a label's rim and the things round it do not join its bars.
std::vector<Patch> rows_of_bars(const cv::Mat2f& ways, const cv::Mat2f& common, double cell) {
  constexpr int kDirections = 8;
  constexpr float kParallel = 0.55F;  // The share of the edges nearby that run this way.
  constexpr double kFewestCells = 7;  // Along the row.
  std::vector<std::pair<double, Patch>> found;
  for (int i = 0; i < kDirections; ++i) {
    const Vec2 doubled = unit_vector(2 * kPi * i / kDirections);
    cv::Mat1f agreement;
    cv::transform(common, agreement, cv::Matx12d(doubled.x(), doubled.y()));
    cv::Mat1b bars = agreement > kParallel;
    cv::morphologyEx(bars, bars, cv::MORPH_CLOSE, cv::Mat());
    for (const auto& contour : contours_round(bars)) {
      if (cv::boundingRect(contour).size().area() < kFewestCells) continue;
      if (box_round(contour, angle_of(doubled) / 2, 1).size.x() < kFewestCells - 1) continue;
      const cv::Vec2f way = sum_within(contour, ways);
      const Rectangle box = box_round(contour, std::atan2(way[1], way[0]) / 2, cell);
      if (box.size.x() >= kFewestCells * cell && box.size.x() > 0.4 * box.size.y())
        found.push_back({cv::norm(way), {box}});
    }
  }
  std::ranges::stable_sort(found, std::greater(), [](const auto& each) { return each.first; });
  std::vector<Patch> patches;
  for (const auto& each : found) {
    if (std::ranges::none_of(patches,
                             [&](const Patch& kept) { return is_part_of(each.second, kept); }))
      patches.push_back(each.second);
  }
  return patches;
}

std::vector<Patch> patches_in_level(const cv::Mat1b& image, double cell) {
  constexpr float kCrossed = 0.4F;
  constexpr double kLargestMatrix = 40;  // Cells.
  const Edges edges = edges_in_cells(image);
  const cv::Mat1b busy = busy_cells(edges.energy);
  const int cells = static_cast<int>(busy.total());
  cv::Mat2f ways(busy.size());
  for (int i = 0; i < cells; ++i)
    ways(i) = busy(i) != 0 ? edges.direction(i) / edges.energy(i) : cv::Vec2f();
  cv::Mat2f common;
  cv::blur(ways, common, {3, 3});
  std::vector<Patch> patches = rows_of_bars(ways, common, cell);
  cv::Mat1b squares(busy.size());
  for (int i = 0; i < cells; ++i)
    squares(i) = busy(i) != 0 && common(i).dot(common(i)) < kCrossed * kCrossed;
  cv::morphologyEx(squares, squares, cv::MORPH_CLOSE, cv::Mat());
  cv::morphologyEx(squares, squares, cv::MORPH_OPEN, cv::Mat1b(5, 5, 1));
  for (const auto& contour : contours_round(squares)) {
    const Rectangle box = box_round(contour, 0, cell);
    if (box.size.maxCoeff() < kLargestMatrix * cell) patches.push_back({box, true});
  }
  return patches;
}

}  // namespace

std::vector<Patch> find_patches(const GreyImage& image) {
  constexpr int kSmallestSide = 4 * kCellSide;
  constexpr double kMuchLonger = 1.35;
  std::vector<Patch> kept;
  cv::Mat1b level = view_of(image);
  for (double cell = kCellSide; std::min(level.rows, level.cols) >= kSmallestSide; cell *= 2) {
    // The finer level has the truer outline, unless wide bars broke it into pieces.
    for (const Patch& patch : patches_in_level(level, cell)) {
      const auto stands_for_it = [&](const Patch& finer) {
        return is_part_of(patch, finer) ||
               (is_part_of(finer, patch) && kMuchLonger * finer.length() > patch.length());
      };
      if (std::ranges::none_of(kept, stands_for_it)) kept.push_back(patch);
    }
    cv::resize(level({0, 0, level.cols & ~1, level.rows & ~1}), level, {}, 0.5, 0.5,
               cv::INTER_AREA);
  }
  std::ranges::stable_sort(kept, std::greater(), &Patch::length);
  return kept;
}

}  // namespace onplan::barcode
