#include "perceive/keypoints.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <optional>

#include "core/opencv_view.h"
#include "core/quantile.h"

namespace onplan {
namespace {

constexpr double kBlur = 1.4;  // Pixels of each level.
constexpr double kLevelStep = std::numbers::sqrt2;
constexpr int kMargin = 5;

using Level = cv::Mat_<float>;

struct Peak {
  Eigen::Vector2f position;
  float strength;
};

Level hessian_of(const Level& level) {
  // Along an edge a peak slides, so each pays for the larger of its curvatures.
  constexpr float kEdgePenalty = 0.05F;
  Level response(level.size(), 0.0F);
  for (int y = 1; y + 1 < level.rows; ++y) {
    const float* above = level[y - 1];
    const float* row = level[y];
    const float* below = level[y + 1];
    float* __restrict out = response[y];
    for (int x = 1, end = level.cols - 1; x < end; ++x) {
      const float xx = row[x - 1] + row[x + 1] - 2 * row[x];
      const float yy = above[x] + below[x] - 2 * row[x];
      const float xy = 0.25F * (above[x - 1] + below[x + 1] - above[x + 1] - below[x - 1]);
      out[x] = xx * yy - xy * xy - kEdgePenalty * (xx + yy) * (xx + yy);
    }
  }
  return response;
}

// What the picture's noise alone seldom reaches, judged by its calmest quarter.
float strength_of_noise(const Level& level) {
  constexpr float kLeast = 0.15F;
  constexpr float kPerSquaredQuartile = 50;
  std::vector<double> curvatures{0};
  for (int y = 1; y + 1 < level.rows; y += 7) {
    for (int x = 1; x + 1 < level.cols; x += 7) {
      const double curvature = std::abs(level(y - 1, x) + level(y + 1, x) + level(y, x - 1) +
                                        level(y, x + 1) - 4 * level(y, x));
      if (curvature > 1e-3) curvatures.push_back(curvature);  // Else it is black or white out.
    }
  }
  return std::max(kLeast, kPerSquaredQuartile *
                              static_cast<float>(square(quantile_of(std::move(curvatures), 0.25))));
}

// The top of the paraboloid through a pixel and its neighbours.
Eigen::Vector2f summit_near(const Level& r, int x, int y) {
  const Eigen::Vector2f slope((r(y, x + 1) - r(y, x - 1)) / 2, (r(y + 1, x) - r(y - 1, x)) / 2);
  const float xy = (r(y - 1, x - 1) + r(y + 1, x + 1) - r(y - 1, x + 1) - r(y + 1, x - 1)) / 4;
  const Eigen::Matrix2f curvature{{r(y, x - 1) + r(y, x + 1) - 2 * r(y, x), xy},
                                  {xy, r(y - 1, x) + r(y + 1, x) - 2 * r(y, x)}};
  Eigen::Vector2f pixel(x, y);
  if (!(curvature.determinant() > 0)) return pixel;
  return pixel - (curvature.inverse() * slope).cwiseMax(-0.7F).cwiseMin(0.7F);
}

std::vector<Peak> peaks_of(const Level& response, float weakest) {
  std::vector<Peak> peaks;
  std::vector<std::uint8_t> is_peak(response.cols);
  for (int y = kMargin; y + kMargin < response.rows; ++y) {
    const float* above = response[y - 1];
    const float* row = response[y];
    const float* below = response[y + 1];
    std::uint8_t* __restrict flags = is_peak.data();
    const int end = response.cols - kMargin;
    for (int x = kMargin; x < end; ++x) {
      const float sides = std::max(std::max(row[x - 1], row[x + 1]), std::max(above[x], below[x]));
      const float corners =
          std::max(std::max(above[x - 1], above[x + 1]), std::max(below[x - 1], below[x + 1]));
      flags[x] = row[x] > std::max(weakest, std::max(sides, corners));
    }
    for (int x = kMargin; x < end; ++x) {
      if (flags[x] != 0) peaks.push_back({summit_near(response, x, y), row[x]});
    }
  }
  return peaks;
}

// Each peak counts the less, the more stronger ones share its part of the picture.
void keep_spread(std::vector<Peak>& peaks, cv::Size size, size_t wanted) {
  constexpr double kPeaksPerCell = 3;
  constexpr size_t kMostConsidered = 6;
  if (peaks.size() <= wanted) return;
  const double cell = std::sqrt(size.area() * kPeaksPerCell / static_cast<double>(wanted));
  Grid<float> taken(static_cast<int>(size.width / cell) + 1,
                    static_cast<int>(size.height / cell) + 1);
  const auto rank_of = [](const Peak& peak) {
    return std::tuple(peak.strength, peak.position.x(), peak.position.y());
  };
  const auto keep_strongest = [&](size_t count) {
    const auto end = peaks.begin() + static_cast<std::ptrdiff_t>(std::min(count, peaks.size()));
    std::ranges::nth_element(peaks, end, std::greater(), rank_of);
    peaks.erase(end, peaks.end());
    std::ranges::sort(peaks, std::greater(), rank_of);
  };
  keep_strongest(kMostConsidered * wanted);
  for (Peak& peak : peaks) {
    const float rank = ++taken[floor_cell(peak.position.cast<double>() / cell)];
    peak.strength /= rank * rank;
  }
  keep_strongest(wanted);
}

constexpr int kPatch = 20;  // Four cells of four pixels, and half a cell to each side.

// The share of each pixel of a patch's side in each of the four cells.
Eigen::Matrix<float, 4, kPatch> cell_shares() {
  Eigen::Matrix<float, 4, kPatch> shares;
  for (int cell = 0; cell < 4; ++cell) {
    for (int i = 0; i < kPatch; ++i)
      shares(cell, i) = static_cast<float>(std::max(0.0, 1 - std::abs(i - 3.5 - 4 * cell) / 4) *
                                           std::exp(-square((i - 9.5) / 9) / 2));
  }
  return shares;
}

// None for a flaw in a straight edge, which is like every other along it.
std::optional<Descriptor> describe(const Level& level, const Eigen::Vector2f& position) {
  constexpr float kLeastRoundness = 0.04F;
  constexpr int kCore = 10;
  using Row = Eigen::Array<float, kPatch, 1>;
  static const Eigen::Matrix<float, 4, kPatch> shares = cell_shares();
  Eigen::Array<float, kPatch + 2, kPatch + 2> patch;  // A column for each row of the picture.
  cv::getRectSubPix(level, {kPatch + 2, kPatch + 2}, {position.x(), position.y()},
                    Level(kPatch + 2, kPatch + 2, patch.data()));
  Eigen::Array<float, kPatch, 32> pooled = Eigen::Array<float, kPatch, 32>::Zero();
  constexpr int kFirst = (kPatch - kCore) / 2 + 1;
  const auto across =
      patch.block<kCore, kCore>(kFirst + 1, kFirst) - patch.block<kCore, kCore>(kFirst - 1, kFirst);
  const auto down =
      patch.block<kCore, kCore>(kFirst, kFirst + 1) - patch.block<kCore, kCore>(kFirst, kFirst - 1);
  const Eigen::Matrix2f moments{{across.square().sum(), (across * down).sum()},
                                {(across * down).sum(), down.square().sum()}};
  if (moments.determinant() < kLeastRoundness * moments.trace() * moments.trace())
    return std::nullopt;
  for (int y = 0; y < kPatch; ++y) {
    const Row dx = patch.col(y + 1).tail<kPatch>() - patch.col(y + 1).head<kPatch>();
    const Row dy = patch.col(y + 2).segment<kPatch>(1) - patch.col(y).segment<kPatch>(1);
    // A gradient is the sum of its two neighbours among eight directions, which takes no angles.
    constexpr float kRoot2 = std::numbers::sqrt2_v<float>;
    Eigen::Array<float, kPatch, 8> ways;
    ways << dx - dy.abs(), -dx - dy.abs(), dy - dx.abs(), -dy - dx.abs(), kRoot2 * dx.min(dy),
        kRoot2 * dx.min(-dy), kRoot2 * dy.min(-dx), -kRoot2 * dx.max(dy);
    for (Eigen::Index cell = 0; cell < 4; ++cell) {
      if (shares(cell, y) > 0) pooled.middleCols<8>(8 * cell) += shares(cell, y) * ways.max(0.0F);
    }
  }
  const Eigen::Array<float, 4, 32> bins = shares.lazyProduct(pooled.matrix());
  Descriptor descriptor;
  Eigen::Map<Eigen::Array<std::uint8_t, 4, 32>>(descriptor.data()) =
      (512 * (bins / (bins.sum() + 1e-6F)).sqrt()).min(255.0F).cast<std::uint8_t>();
  return descriptor;
}

// Its contrast is stretched, or bytes would make steps of faint texture.
KeypointPatch patch_round(const Level& level, const Eigen::Vector2f& position) {
  constexpr int kSide = kKeypointPatchSide;
  Eigen::Array<float, kSide * kSide, 1> values;
  cv::getRectSubPix(level, {kSide, kSide}, {position.x(), position.y()},
                    Level(kSide, kSide, values.data()));
  values -= values.minCoeff();
  KeypointPatch patch;
  Eigen::ArrayX<std::uint8_t>::Map(patch.data(), values.size()) =
      (values * (255 / (values.maxCoeff() + 1))).cast<std::uint8_t>();
  return patch;
}

}  // namespace

std::vector<Keypoint> find_keypoints(const GreyImage& image, size_t wanted, const Mask& usable,
                                     std::vector<KeypointPatch>* patches) {
  constexpr int kLevels = 5;
  constexpr double kShareOfRest = 0.4;
  std::vector<Keypoint> keypoints;
  Level level;
  const cv::Rect part = usable.width() > 0 ? cv::boundingRect(view_of(usable))
                                           : cv::Rect(0, 0, image.width(), image.height());
  if (part.empty()) return keypoints;
  view_of(image)(part).convertTo(level, CV_32F);
  cv::GaussianBlur(level, level, {9, 9}, kBlur);
  const float weakest = strength_of_noise(level);
  for (int i = 0; i < kLevels && std::min(level.rows, level.cols) > 4 * kMargin; ++i) {
    const Eigen::Array2f growth(1.0 * part.width / level.cols, 1.0 * part.height / level.rows);
    const auto in_image = [&](const Peak& peak) -> Eigen::Vector2f {
      return (peak.position.array() + 0.5F) * growth - 0.5F + Eigen::Array2f(part.x, part.y);
    };
    std::vector<Peak> peaks = peaks_of(hessian_of(level), weakest / growth.x());
    std::erase_if(peaks, [&](const Peak& peak) {
      return usable.value_or(in_image(peak).cast<int>(), 1) == 0;
    });
    keep_spread(peaks, level.size(),
                std::lround((i + 1 < kLevels ? kShareOfRest : 1) *
                            static_cast<double>(wanted - keypoints.size())));
    for (const Peak& peak : peaks) {
      const std::optional<Descriptor> descriptor = describe(level, peak.position);
      if (!descriptor) continue;
      keypoints.push_back({in_image(peak), growth.x(), *descriptor});
      if (patches != nullptr) patches->push_back(patch_round(level, peak.position));
    }
    Level smaller;
    cv::resize(level, smaller,
               {cvRound(level.cols / kLevelStep), cvRound(level.rows / kLevelStep)});
    cv::GaussianBlur(smaller, level, {7, 7}, kBlur / kLevelStep);
  }
  return keypoints;
}

}  // namespace onplan
