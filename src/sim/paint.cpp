#include "sim/paint.h"

#include <algorithm>

#include "perceive/tags.h"

namespace onplan {
namespace {

// The finalizer of SplitMix64 (Steele and others, 2014).
std::uint64_t scrambled(std::uint64_t value) {
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
  return value ^ (value >> 31);
}

double share_in(std::uint64_t bits, int byte) {
  return static_cast<double>((bits >> (8 * byte)) & 255) / 255;
}

// Each cell of a lattice may hold one blot, lighter or darker, from square to round.
double blot_at(const Vec2& in_cells, double smear, std::uint64_t seed) {
  const Cell cell = floor_cell(in_cells);
  const std::uint64_t bits = scrambled(seed + (static_cast<std::uint64_t>(cell.x()) << 32) +
                                       static_cast<std::uint64_t>(cell.y()));
  if (share_in(bits, 0) > 0.45) return 0;
  const Eigen::Array2d half = 0.06 + 0.24 * Eigen::Array2d(share_in(bits, 1), share_in(bits, 2));
  const Eigen::Array2d middle =
      0.5 + (0.9 - 2 * half) * Eigen::Array2d(share_in(bits, 3) - 0.5, share_in(bits, 4) - 0.5);
  const double rounding = share_in(bits, 5) * half.minCoeff();
  const Eigen::Array2d beyond =
      ((in_cells - cell.cast<double>()).array() - middle).abs() - half + rounding;
  const double distance =
      beyond.max(0.0).matrix().norm() + std::min(beyond.maxCoeff(), 0.0) - rounding;
  return std::clamp(0.5 - distance / smear, 0.0, 1.0) * (1.6 * share_in(bits, 6) - 1);
}

double grey_of_tag(const GreyImage& tag, const Vec2& in_cells, double smear) {
  const Vec2 corner = in_cells.array() - 0.5;
  const Cell first = floor_cell(corner);
  const Eigen::Array2d shares =
      (0.5 + ((corner - first.cast<double>()).array() - 0.5) / std::min(smear, 1.0))
          .max(0.0)
          .min(1.0);
  const auto row = [&](int y) {
    return std::lerp(tag.value_or(first + Cell(0, y), 255), tag.value_or(first + Cell(1, y), 255),
                     shares.x());
  };
  return 25 + 0.8 * std::lerp(row(0), row(1), shares.y());
}

}  // namespace

Paint::Paint(double contrast, std::span<const LaidTag> tags) : contrast_(contrast) {
  for (const LaidTag& tag : tags) tags_.emplace_back(tag.pose.inverse(), draw_tag(tag.id));
}

Eigen::Array3f Paint::at(const Vec3& point, const Vec3& normal, int part, double smear) const {
  constexpr double kTagCell = LaidTag::kSide / 8;
  const bool is_level = std::abs(normal.z()) > 0.5;
  for (size_t i = 0; i < tags_.size() && is_level && point.z() < 0.01; ++i) {
    const Vec2 in_cells = mirrored(tags_[i].first * Vec2(point.head<2>())) / kTagCell;
    if (in_cells.cwiseAbs().maxCoeff() < 5.5)
      return Eigen::Array3f::Constant(
          static_cast<float>(grey_of_tag(tags_[i].second, in_cells.array() + 5, smear / kTagCell)));
  }
  const Vec2 spot =
      is_level ? Vec2(point.head<2>()) : Vec2(cross(normal.head<2>(), point.head<2>()), point.z());
  const std::uint64_t seed =
      scrambled(3 * static_cast<std::uint64_t>(part + 2) + (is_level ? 1 + (normal.z() > 0) : 0));
  double shade = 0;
  for (const double cell : {1.3, 0.43, 0.15, 0.055}) {
    // Blots that are smaller than a pixel fade away.
    const double fading = std::min(1.5 - 4 * smear / cell, 1.0);
    if (fading <= 0) break;
    shade +=
        fading * blot_at(spot / cell, smear / cell, seed + static_cast<std::uint64_t>(1e6 * cell));
  }
  const double light =
      (0.8 + 0.17 * normal.dot(Vec3(0.8, 0.45, -1))) * (1 + 0.25 * contrast_ * shade);
  const Eigen::Array3d tint =
      205 +
      25 * Eigen::Array3d(share_in(seed, 0), 0.3 + share_in(seed, 1) / 3, share_in(seed, 2) - 0.4);
  return (light * tint).cast<float>();
}

}  // namespace onplan
