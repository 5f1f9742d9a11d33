// How far walls and columns lean, from the points of a 3D capture.
#include <fmt/core.h>

#include <Eigen/Cholesky>

#include "core/trajectory_error.h"
#include "core/voxels.h"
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

using Leanings = std::vector<std::optional<Leaning>>;  // One for each member.

struct BuiltSide {
  size_t member = 0;
  int number = 0;
  Segment line;       // On the plan.
  Vec2 normal{0, 0};  // In the member's frame.
  double reach = 0;
};

constexpr double kTileWidth = 0.5;  // Metres.

Voxel column_at(const Vec2& point) { return voxel_at({point.x(), point.y(), 0}, kTileWidth); }

// For each column of space, the sides that its points may belong to. The sides are indexed and not
// the points, of which a long walk has millions.
VoxelMap<std::vector<BuiltSide>> index_sides(const Comparison& comparison,
                                             std::span<const Deviation> of_members) {
  const Vec2 around = Vec2::Constant(0.3);  // Metres: the reach, and what a lean may add to it.
  VoxelMap<std::vector<BuiltSide>> sides;
  for (size_t i = 0; i < of_members.size(); ++i) {
    if (!of_members[i].offset) continue;
    const Member& member = comparison.members[i];
    const Rigid2 built_from_planned = comparison.motion_of(i);
    const double reach = std::min(kLeanReach, std::max(0.45 * member.box.size.y(), 0.03));
    for (int k = 0; k < std::ssize(member.sides); ++k) {
      const Segment& planned = member.sides[k];
      const Segment line{built_from_planned * planned.from, built_from_planned * planned.to};
      const BuiltSide side{i, k, line, member.box.pose.inverse().rotate(planned.outwards()), reach};
      for (const Vec2& spot : line.samples(0.1)) {
        const Voxel low = column_at(spot - around);
        const Voxel high = column_at(spot + around);
        for (int x = low.x(); x <= high.x(); ++x) {
          for (int y = low.y(); y <= high.y(); ++y) {
            std::vector<BuiltSide>& near = sides[{x, y, 0}];
            if (near.empty() || near.back().member != i || near.back().number != k)
              near.push_back(side);
          }
        }
      }
    }
  }
  return sides;
}

// `slope` is the lean found so far, which tells the two faces of a thin wall apart.
void add_to_tiles(const Vec2& point, double above_floor, const BuiltSide& side, const Vec2& slope,
                  double swell, VoxelMap<Tile>& tiles) {
  constexpr double kCorner = 0.06;  // Metres.
  constexpr double kTileHeight = 0.3;
  const double length = side.line.length();
  const double margin = length > 4 * kCorner ? kCorner : 0;
  const double along = side.line.direction().dot(point - side.line.from);
  const double gap = side.line.outwards().dot(point - side.line.from) - swell;
  const double height = above_floor - kCloudCutHeight;
  if (std::abs(gap - height * side.normal.dot(slope)) > side.reach || along < margin ||
      along > length - margin)
    return;
  Tile& tile =
      tiles[{side.number, whole_below(along / kTileWidth), whole_below(above_floor / kTileHeight)}];
  tile.count += 1;
  tile.gap += (gap - tile.gap) / tile.count;
  tile.height += (height - tile.height) / tile.count;
  tile.normal = side.normal;
}

std::vector<VoxelMap<Tile>> tiles_of_members(const Comparison& comparison,
                                             const VoxelMap<std::vector<BuiltSide>>& sides,
                                             const Leanings& so_far) {
  std::vector<VoxelMap<Tile>> tiles(so_far.size());
  for (size_t i = 0; i < comparison.evidence.pieces.size(); ++i) {
    const Similarity2 plan_from_piece = comparison.adjustment.placement.plan_from_piece(i);
    for (const Point3& in_piece : comparison.evidence.pieces[i].upright) {
      const Vec2 point = plan_from_piece * Vec2(in_piece.x(), in_piece.y());
      const std::vector<BuiltSide>* near = sides.find(column_at(point));
      if (near == nullptr) continue;
      for (const BuiltSide& side : *near) {
        add_to_tiles(point, plan_from_piece.scale * in_piece.z(), side,
                     so_far[side.member].value_or(Leaning()).slope, comparison.adjustment.swell,
                     tiles[side.member]);
      }
    }
  }
  return tiles;
}

// Fits a shift and a slope in each of the member's two directions.
std::optional<Leaning> fit_lean(std::vector<Tile> tiles) {
  constexpr size_t kFewestTiles = 8;
  constexpr double kLeastSpan = 1;  // Metres.
  std::erase_if(tiles, [](const Tile& tile) { return tile.count < 3; });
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
  const auto is_flat = [](const Piece& piece) { return piece.upright.empty(); };
  if (std::ranges::all_of(comparison.evidence.pieces, is_flat)) return;
  const VoxelMap<std::vector<BuiltSide>> sides = index_sides(comparison, of_members);
  Leanings leanings(of_members.size());
  for (int round = 0; round < 3; ++round) {
    const std::vector<VoxelMap<Tile>> tiles = tiles_of_members(comparison, sides, leanings);
    for (size_t i = 0; i < tiles.size(); ++i) leanings[i] = fit_lean(tiles[i].values());
  }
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
    if (!lean->is_fault(comparison.options.tolerance / span) ||
        of_members[i].condition == Condition::kMissing)
      continue;
    if (of_members[i].condition != Condition::kMoved) of_members[i].fault = Fault::kLean;
    of_members[i].condition = Condition::kMoved;
    of_members[i].remark = fmt::format("It is {:.0f} mm out of plumb over the {:.1f} m seen.",
                                       1000 * lean->value * span, span);
  }
}

}  // namespace onplan
