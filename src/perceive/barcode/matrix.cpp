// A patch round a QR or Data Matrix code takes in print and the label's rim too. ZXing wants the
// code in the middle and about upright, and takes long over what is none.
#include <complex>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "perceive/barcode/reader.h"

namespace onplan::barcode {
namespace {

// Of the edges, up to a quarter turn. None unless they run both ways, and mostly in no other.
std::optional<double> grid_angle(const cv::Mat1b& image) {
  constexpr double kMostOneWay = 0.35;
  constexpr double kLeastSquare = 0.1;
  cv::Mat1f along;
  cv::Mat1f down;
  cv::Scharr(image, along, CV_32F, 1, 0);
  cv::Scharr(image, down, CV_32F, 0, 1);
  double energy = 0;
  std::complex<double> twice;
  std::complex<double> fourfold;
  for (int i = 0; i < along.size().area(); ++i) {
    const std::complex<double> slope(along(i), down(i));
    energy += std::norm(slope);
    twice += slope * slope;
    fourfold += slope * slope * slope * slope / (std::norm(slope) + 1);
  }
  if (std::abs(twice) > kMostOneWay * energy || std::abs(fourfold) < kLeastSquare * energy)
    return std::nullopt;
  return std::arg(fourfold) / 4;
}

// The part that is half dark, and turns from dark to light every few pixels both ways.
std::optional<Rectangle> checkered_part(const cv::Mat1b& image, int windows) {
  constexpr double kFewestChanges = 2.5;  // On a line across the window.
  constexpr int kLeastContrast = 25;
  const int side = std::max(16, std::min(image.rows, image.cols) / windows);
  const cv::Size window(side, side);
  const cv::Mat block = cv::Mat1b(window, 1);
  cv::Mat1b darkest;
  cv::Mat1b lightest;
  cv::erode(image, darkest, block);
  cv::dilate(image, lightest, block);
  const cv::Mat1b dark =
      (image - darkest < lightest - image) & (lightest - darkest > kLeastContrast);
  const auto share_of = [&](const cv::Mat& mask) {
    cv::Mat1f share;
    cv::boxFilter(mask, share, CV_32F, window, {-1, -1}, true, cv::BORDER_CONSTANT);
    return cv::Mat1f(share / 255);
  };
  const cv::Rect inner(0, 0, image.cols - 1, image.rows - 1);
  cv::Mat1f changes = cv::min(share_of(dark(inner) != dark(inner + cv::Point(1, 0))),
                              share_of(dark(inner) != dark(inner + cv::Point(0, 1))));
  changes.setTo(0, cv::abs(share_of(dark(inner).clone()) - 0.53) > 0.17);
  double most = 0;
  cv::Point best;
  cv::minMaxLoc(changes, nullptr, &most, nullptr, &best);
  if (most * side < kFewestChanges) return std::nullopt;
  cv::Mat1b part = changes > most / 2;
  cv::Rect bounds;
  if (cv::floodFill(part, best, 1, &bounds) < 0.05 * square(windows * side)) return std::nullopt;
  const std::optional<double> angle = grid_angle(image(bounds));
  if (!angle) return std::nullopt;
  return Rectangle{{bounds.x + bounds.width / 2.0, bounds.y + bounds.height / 2.0, *angle},
                   Vec2::Constant(std::max(bounds.width, bounds.height) + side)};
}

Vec2 middle_of(const GreyImage& cut) { return {cut.width() / 2.0, cut.height() / 2.0}; }

std::vector<Reading> read_round(const GreyImage& image, const Rectangle& around) {
  constexpr double kSide = 220;  // Pixels, to which it is brought.
  const double step =
      std::clamp(around.size.x() / kSide, 0.5, std::max(1.0, around.size.x() / 3 / kSide));
  const GreyImage cut = cut_out(image, around, step);
  std::vector<Reading> readings = read_matrices(cut, false);
  for (auto& [code, box] : readings)
    box = {around.pose * Rigid2(step * (box.pose.translation() - middle_of(cut)), box.pose.angle()),
           step * box.size};
  return readings;
}

}  // namespace

std::vector<Reading> read_matrix(const GreyImage& image, const Patch& patch) {
  constexpr double kGlimpse = 110;  // Pixels, to which the patch is brought.
  constexpr double kLargest = 640;  // Beyond this it is a piece of the scene.
  if (patch.box.size.maxCoeff() > kLargest) return {};
  const double coarse = std::max(1.0, patch.box.size.maxCoeff() / kGlimpse);
  const GreyImage glimpse = cut_out(image, {patch.box.pose, patch.box.size.array() + 16}, coarse);
  std::optional<Rectangle> part = checkered_part(view_of(glimpse), 4);
  if (!part && coarse == 1)
    part = checkered_part(view_of(glimpse), 2);  // For a code of few squares.
  if (!part) return {};
  const Rectangle around{
      patch.box.pose *
          Rigid2(coarse * (part->pose.translation() - middle_of(glimpse)), part->pose.angle()),
      1.7 * coarse * part->size};
  return read_round(image, around);
}

std::vector<Reading> read_dark_shapes(const GreyImage& image) {
  constexpr size_t kMostTried = 40;
  constexpr double kLeastRaggedness = 1.2;  // Its outline's length over its rectangle's.
  cv::Mat1b dark;
  cv::adaptiveThreshold(view_of(image), dark, 1, cv::ADAPTIVE_THRESH_MEAN_C, cv::THRESH_BINARY_INV,
                        61, 15);
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(dark, outlines, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
  std::vector<std::pair<double, Rectangle>> shapes;
  for (const std::vector<cv::Point>& outline : outlines) {
    if (outline.size() < 24 || cv::contourArea(outline, true) > 0) continue;
    const cv::RotatedRect box = cv::minAreaRect(outline);
    const Vec2 size(box.size.width, box.size.height);
    const double raggedness = cv::arcLength(outline, true) / (2 * size.sum());
    if (size.minCoeff() > std::max(18.0, size.maxCoeff() / 5) && raggedness > kLeastRaggedness)
      shapes.push_back({raggedness,
                        {{box.center.x, box.center.y, radians(box.angle)},
                         Vec2::Constant(1.5 * size.maxCoeff())}});
  }
  std::ranges::stable_sort(shapes, std::greater(), [](const auto& shape) { return shape.first; });
  std::vector<Reading> readings;
  for (const auto& shape : std::span(shapes).first(std::min(shapes.size(), kMostTried)))
    std::ranges::move(read_round(image, shape.second), std::back_inserter(readings));
  return readings;
}

}  // namespace onplan::barcode
