#include "slam/cloud/planes.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>

namespace onplan {

std::optional<Facet> Moments::facet(double size) const {
  constexpr int kFewestPoints = 6;
  if (count_ < kFewestPoints) return std::nullopt;
  Eigen::SelfAdjointEigenSolver<Mat3> solver;
  const Vec3 variances = solver.computeDirect(scatter_ / count_).eigenvalues();
  // One ring of a lidar is a line, which its range noise widens in the direction of the beams.
  const bool is_broad = variances[1] > square(size / 8);
  const bool is_flat = variances[0] < std::min(square(0.02 + 0.01 * size), variances[1] / 16);
  if (!is_broad || !is_flat) return std::nullopt;
  return Facet{mean_, solver.eigenvectors().col(0)};
}

Vec3 find_vertical(std::span<const Facet> facets, const Vec3& guess, double reach) {
  constexpr double kFinest = radians(0.7);  // About the noise of a facet's normal.
  Vec3 up = guess;
  for (int round = 0, at_finest = 0; at_finest < 4; ++round) {
    const double width = std::max(kFinest, reach * std::pow(0.75, round));
    at_finest += width == kFinest;
    const Mat3 level_from_world = levelling_of(up);
    // Where walls run one way and no floor is seen, the guess stands for the other direction.
    Eigen::Matrix2d hessian =
        (1 + 0.002 * static_cast<double>(facets.size())) * Eigen::Matrix2d::Identity();
    Vec2 gradient(0, 0);
    for (const Facet& facet : facets) {
      const Vec3 normal = level_from_world * facet.normal;
      const Vec2 sideways = normal.head<2>();
      const double weight =
          1 / square(1 + std::min(square(normal.z()), sideways.squaredNorm()) / square(2 * width));
      if (std::abs(normal.z()) > sideways.norm()) {
        hessian.diagonal().array() += weight;
        gradient += weight * normal.z() * sideways;
      } else {
        hessian += weight * sideways * sideways.transpose();
        gradient -= weight * normal.z() * sideways;
      }
    }
    const Vec2 step = hessian.ldlt().solve(gradient);
    up = level_from_world.transpose() * Vec3(step.x(), step.y(), 1).normalized();
  }
  return up;
}

std::vector<Stratum> find_strata(std::vector<double> heights, int fewest) {
  constexpr double kThickness = 0.12;  // Metres: floors sag and slope, and SLAM bends them.
  constexpr double kApart = 0.15;
  std::ranges::sort(heights);
  std::vector<Stratum> all;
  for (size_t first = 0, end = 0; first < heights.size(); ++first) {
    while (end < heights.size() && heights[end] < heights[first] + kThickness) ++end;
    if (const auto count = static_cast<int>(end - first); count >= fewest)
      all.push_back({heights[(first + end) / 2], count});
  }
  std::ranges::stable_sort(all, std::greater(), &Stratum::count);
  std::vector<Stratum> strata;
  for (const Stratum& stratum : all) {
    if (std::ranges::none_of(strata, [&](const Stratum& other) {
          return std::abs(other.height - stratum.height) < kApart;
        }))
      strata.push_back(stratum);
  }
  std::ranges::sort(strata, {}, &Stratum::height);
  return strata;
}

}  // namespace onplan
