// How far walls and columns lean, from the points of a 3D capture.
#include <fmt/core.h>

#include <Eigen/Cholesky>
#include <map>

#include "core/parallel.h"
#include "core/trajectory_error.h"
#include "inspect/comparison.h"

namespace onplan {
namespace {

using Vec4 = Eigen::Vector4d;

constexpr double kLeanReach = 0.09;  // Metres from a side, as built, within which points are its.

// The mean of the points on a tile of a side. Tiles are the unit of evidence, as patches are.
struct Tile {
  double count = 0;
  double gap = 0;
  double height = 0;
  Vec2 normal{0, 0};  // In the member's frame.
};

struct Leaning {
  Vec2 slope{0, 0};  // In the member's frame.
  Vec2 sigmas{0, 0};
  double span = 0;  // Of the heights seen.
};

struct UprightPoints {
  SurfaceMap from_above;
  std::vector<double> heights;
};

UprightPoints placed_upright_points(const Comparison& comparison) {
  size_t count = 0;
  for (const Piece& piece : comparison.evidence.pieces) count += piece.upright.size();
  Surface points;
  std::vector<double> heights;
  points.reserve(count);
  heights.reserve(count);
  for (size_t i = 0; i < comparison.evidence.pieces.size(); ++i) {
    const Similarity2 plan_from_piece = comparison.adjustment.placement.plan_from_piece(i);
    for (const Point3& point : comparison.evidence.pieces[i].upright) {
      points.push_back({plan_from_piece * Vec2(point.x(), point.y())});
      heights.push_back(plan_from_piece.scale * point.z());
    }
  }
  return {SurfaceMap(std::move(points)), std::move(heights)};
}

// `slope` is the lean found so far, which tells the two faces of a thin wall apart.
std::vector<Tile> tiles_of(const Comparison& comparison, size_t index, const UprightPoints& upright,
                           const Vec2& slope) {
  constexpr double kCorner = 0.06;
  const Member& member = comparison.members[index];
  const Rigid2 planned_from_built = comparison.motion_of(index).inverse();
  const double reach = std::min(kLeanReach, std::max(0.45 * member.box.size.y(), 0.03));
  std::map<std::tuple<size_t, int, int>, Tile> tiles;
  for (size_t k = 0; k < member.sides.size(); ++k) {
    const Segment& side = member.sides[k];
    const Vec2 normal = member.box.pose.inverse().rotate(side.outwards());
    const double margin = side.length() > 4 * kCorner ? kCorner : 0;
    for (const Vec2& spot : side.samples(0.5)) {
      const double half = side.length() / static_cast<double>(side.samples(0.5).size()) / 2;
      for (const size_t i :
           upright.from_above.within(planned_from_built.inverse() * spot, half + 0.1)) {
        const Vec2 point = planned_from_built * upright.from_above.points()[i].position;
        const double gap = side.outwards().dot(point - side.from) - comparison.adjustment.swell;
        const double along = side.direction().dot(point - side.from);
        const double height = upright.heights[i] - kCloudCutHeight;
        if (std::abs(gap - height * normal.dot(slope)) > reach || along < margin ||
            along > side.length() - margin || std::abs(side.direction().dot(point - spot)) > half)
          continue;
        Tile& tile =
            tiles[{k, static_cast<int>(along / 0.5), static_cast<int>(upright.heights[i] / 0.3)}];
        tile = {tile.count + 1, tile.gap + gap, tile.height + height, normal};
      }
    }
  }
  std::vector<Tile> full;
  for (const auto& [key, tile] : tiles) {
    if (tile.count >= 3)
      full.push_back({tile.count, tile.gap / tile.count, tile.height / tile.count, tile.normal});
  }
  return full;
}

// Fits a shift and a slope in each of the member's two directions.
std::optional<Leaning> fit_lean(std::span<const Tile> tiles) {
  constexpr size_t kFewestTiles = 8;
  constexpr double kLeastSpan = 1;  // Metres.
  if (tiles.size() < kFewestTiles) return std::nullopt;
  const auto [lowest, highest] = std::ranges::minmax(tiles, {}, &Tile::height);
  if (highest.height - lowest.height < kLeastSpan) return std::nullopt;
  Vec4 solution = Vec4::Zero();
  Eigen::Matrix4d hessian;
  double sigma = kLeanReach;
  for (int round = 0; round < 5; ++round) {
    hessian = 1e-6 * Eigen::Matrix4d::Identity();
    Vec4 gradient = Vec4::Zero();
    std::vector<double> misses;
    for (const Tile& tile : tiles) {
      const Vec4 row(tile.normal.x(), tile.normal.y(), tile.height * tile.normal.x(),
                     tile.height * tile.normal.y());
      misses.push_back(std::abs(tile.gap - row.dot(solution)));
      const double weight = 1 / (1 + square(misses.back() / (2.5 * sigma)));
      hessian += weight * row * row.transpose();
      gradient += weight * tile.gap * row;
    }
    solution = hessian.ldlt().solve(gradient);
    sigma = std::max(1.48 * summarise(misses).median, 0.001);
  }
  const Vec4 variances = hessian.ldlt().solve(Eigen::Matrix4d::Identity()).diagonal();
  return Leaning{solution.tail<2>(), sigma * variances.tail<2>().cwiseSqrt(),
                 highest.height - lowest.height};
}

}  // namespace

void measure_plumb(const Comparison& comparison, std::span<Deviation> of_members) {
  constexpr double kUselessSigma = 0.01;  // Metres a metre.
  const UprightPoints upright = placed_upright_points(comparison);
  if (upright.heights.empty()) return;
  std::vector<std::optional<Leaning>> leanings(of_members.size());
  parallel_for(leanings.size(), [&](size_t i) {
    if (!of_members[i].offset) return;
    for (int round = 0; round < 3; ++round)
      leanings[i] =
          fit_lean(tiles_of(comparison, i, upright, leanings[i].value_or(Leaning()).slope));
  });
  std::vector<double> sizes;
  for (size_t i = 0; i < leanings.size(); ++i) {
    const Leaning leaning = leanings[i].value_or(Leaning{.sigmas = Vec2::Ones()});
    const Vec2 slope = (leaning.sigmas.array() < kUselessSigma).select(leaning.slope, 0);
    if (slope.isZero(0)) continue;
    of_members[i].lean_direction = comparison.members[i].box.pose.rotate(slope.normalized());
    of_members[i].lean = {slope.norm(), leaning.sigmas.cwiseProduct(slope.normalized()).norm()};
    sizes.push_back(slope.norm());
  }
  // Most walls are plumb, so their usual lean bounds the error of the levelling.
  const double of_levelling = sizes.empty() ? 0 : std::max(1.48 * summarise(sizes).median, 3e-4);
  for (size_t i = 0; i < leanings.size(); ++i) {
    std::optional<Measured>& lean = of_members[i].lean;
    if (!lean) continue;
    lean->sigma = std::hypot(lean->sigma, of_levelling);
    const double span = leanings[i].value_or(Leaning()).span;
    if (!lean->exceeds(comparison.options.tolerance / span, 3) ||
        of_members[i].condition == Condition::kMissing)
      continue;
    if (of_members[i].condition != Condition::kMoved) of_members[i].fault = Fault::kLean;
    of_members[i].condition = Condition::kMoved;
    of_members[i].remark = fmt::format("It is {:.0f} mm out of plumb over the {:.1f} m seen.",
                                       1000 * lean->value * span, span);
  }
}

}  // namespace onplan
