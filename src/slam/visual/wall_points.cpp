#include "slam/visual/wall_points.h"

#include <algorithm>

#include "core/quantile.h"

namespace onplan::visual {
namespace {

constexpr double kWallReach = 0.4;  // Metres.

bool is_at_wall_height(const Vec3& point) { return point.z() > 0.2 && point.z() < 2.3; }

Voxel column_of(const Vec3& point) { return voxel_at({point.x(), point.y(), 0}, kWallReach); }

}  // namespace

WallFinder::WallFinder(std::span<const Vec3> points) {
  for (const Vec3& point : points) {
    if (is_at_wall_height(point)) columns_[column_of(point)].push_back(point);
  }
}

std::optional<SurfacePoint> WallFinder::wall_at(const Vec3& point) const {
  constexpr int kDirections = 24;
  constexpr double kRoughness = 0.04;  // Metres.
  constexpr size_t kFewestPoints = 6;
  constexpr double kLeastRise = 0.5;
  if (!is_at_wall_height(point)) return std::nullopt;
  std::vector<Vec3> near;  // From the point, but for z.
  for (int i = 0; i < 9; ++i) {
    const auto* column = columns_.find(column_of(point) + Voxel(i % 3 - 1, i / 3 - 1, 0));
    for (const Vec3& other : column != nullptr ? std::span(*column) : std::span<const Vec3>()) {
      if ((other - point).head<2>().norm() < kWallReach)
        near.emplace_back(other - Vec3(point.x(), point.y(), 0));
    }
  }
  SurfacePoint line{{0, 0}};
  const auto is_off = [&](const Vec3& other) {
    return std::abs(line.normal.dot(other.head<2>() - line.position)) > kRoughness;
  };
  std::pair<std::ptrdiff_t, int> fewest_off{std::ssize(near), 0};
  for (int i = 0; i < kDirections; ++i) {
    line.normal = unit_vector(kPi * i / kDirections);
    fewest_off = std::min(fewest_off, {std::ranges::count_if(near, is_off), i});
  }
  line.normal = unit_vector(kPi * fewest_off.second / kDirections);
  std::vector<double> heights;
  double length = 0;
  for (int round = 0; round < 2; ++round) {
    Mat3 moments = Mat3::Zero();
    heights.clear();
    for (const Vec3& other : near) {
      if (is_off(other)) continue;
      const Vec3 flat(other.x(), other.y(), 1);
      moments += flat * flat.transpose();
      heights.push_back(other.z());
    }
    if (heights.size() < std::max(kFewestPoints, near.size() / 3)) return std::nullopt;
    line.position = moments.col(2).head<2>() / moments(2, 2);
    const Eigen::Matrix2d spread =
        moments.topLeftCorner<2, 2>() / moments(2, 2) - line.position * line.position.transpose();
    line.normal =
        left_of(unit_vector(std::atan2(2 * spread(0, 1), spread(0, 0) - spread(1, 1)) / 2));
    length = std::sqrt(12 * spread.trace());
  }
  if (length < kWallReach / 2 ||
      quantile_of(heights, 0.85) - quantile_of(heights, 0.15) < kLeastRise)
    return std::nullopt;
  return SurfacePoint{point.head<2>() + line.normal.dot(line.position) * line.normal, line.normal};
}

}  // namespace onplan::visual
