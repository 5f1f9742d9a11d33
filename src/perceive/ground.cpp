#include "perceive/ground.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace onplan {
namespace {

constexpr Network::Shape kGroundInput{3, GroundNetwork::kHeight, GroundNetwork::kWidth};
constexpr Network::Shape kGroundScores{4, GroundNetwork::kHeight / 4, GroundNetwork::kWidth / 4};

}  // namespace

GroundNetwork::GroundNetwork(const std::filesystem::path& file)
    : network_(Weights::kGround, file, kGroundInput, kGroundScores) {}

Grid<Cover> GroundNetwork::label(const ColourImage& image) {
  const ColourImage squeezed = resized(image, kWidth, kHeight);
  const auto colours = Eigen::Array<std::uint8_t, 3, Eigen::Dynamic>::Map(
      squeezed(0, 0).data(), 3, std::ssize(squeezed.cells()));
  Layers scores = network_.run(colours.transpose().cast<float>() / 255);
  Grid<Cover> cover(kWidth, kHeight);
  cv::Mat1f best(kHeight, kWidth, -INFINITY);
  for (int i = 0; i < kGroundScores.layers; ++i) {
    cv::Mat1f own;
    cv::resize(cv::Mat1f(kGroundScores.height, kGroundScores.width, scores.col(i).data()), own,
               best.size());
    cv::Mat(best.size(), CV_8U, cover.cells().data()).setTo(i, own > best);
    best = cv::max(best, own);
  }
  return cover;
}

std::vector<GroundColumn> ground_columns(const Grid<Cover>& cover, const Camera& camera,
                                         const Mask& usable, double steepest) {
  constexpr int kStride = 4;
  constexpr int kFewestRows = 8;  // With fewer, the true foot may lie below the picture.
  const Vec2 growth(1.0 * camera.width / cover.width(), 1.0 * camera.height / cover.height());
  const auto pixel = [&](int x, double y) -> Vec2 {
    return (Vec2(x + 0.5, y).cwiseProduct(growth)).array() - 0.5;
  };
  std::vector<int> lowest(cover.width(), cover.height() - 1);
  std::vector<int> rim(cover.width());  // The first row that is not ground.
  for (int x = 0; x < cover.width(); ++x) {
    const auto is_usable = [&](int y) {
      return usable.value_or(floor_cell(pixel(x, y + 0.5)), 1) != 0;
    };
    while (lowest[x] > 0 && !is_usable(lowest[x])) --lowest[x];
    rim[x] = lowest[x];
    while (rim[x] > 0 && cover(x, rim[x]) == Cover::kGround && is_usable(rim[x])) --rim[x];
  }
  std::vector<GroundColumn> columns;
  for (int x = kStride; x + kStride < cover.width(); x += kStride) {
    if (lowest[x] - rim[x] < kFewestRows) continue;
    const double slope =
        std::abs(rim[x + kStride] - rim[x - kStride]) * growth.y() / (2 * kStride * growth.x());
    columns.push_back({camera.bearing(pixel(x, lowest[x] + 1)).cast<float>(),
                       camera.bearing(pixel(x, rim[x] + 1)).cast<float>(),
                       slope <= steepest && cover(x, rim[x]) == Cover::kObject &&
                           cover(x, std::max(rim[x] - kFewestRows, 0)) == Cover::kObject});
  }
  return columns;
}

}  // namespace onplan
