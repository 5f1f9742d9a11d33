#include "place/fit.h"

#include <map>

namespace onplan {
namespace {

constexpr double kPatchSize = 1.5;  // Metres: a door with its frame, a cupboard, a pallet.
constexpr double kCrossedCost = 0.7;
// Metres within which a surface is still that wall: hand-drawn plans and maps are this loose.
constexpr double kSupportWidth = 0.12;
constexpr double kLooseWidth = 0.22;
constexpr double kRoughShare = 0.3;  // Rough points are more often furniture than wall.

}  // namespace

double Fit::merit() const { return supported - kCrossedCost * crossed; }

Fit measure_fit(const Storey& storey, const Evidence& evidence, const Placement& placement,
                const PlaceOptions& options) {
  const double scale = placement.scale;
  const double clearance = scale * options.clearance;
  Fit fit;
  Eigen::Matrix2d facings = Eigen::Matrix2d::Zero();
  std::map<std::pair<int, int>, double> patches;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    const Similarity2 plan_from_piece = placement.plan_from_piece(i);
    const Fit before{fit.seen, fit.supported, fit.crossed};
    auto last = patches.end();  // Points come in runs, so this saves most look-ups.
    const auto patch_at = [&](const Vec2& point) -> double& {
      const Vec2 at = evidence.poses[i] * point;
      const Cell cell = floor_cell((evidence.is_mirrored ? mirrored(at) : at) / kPatchSize);
      const std::pair key(cell.x(), cell.y());
      if (last == patches.end() || last->first != key) last = patches.try_emplace(key).first;
      return last->second;
    };
    for (const SurfacePoint& point : evidence.pieces[i].surface) {
      const double length = Evidence::kSurfaceSpacing * (point.flat ? 1 : kRoughShare);
      const SurfacePoint placed{plan_from_piece * point.position,
                                plan_from_piece.rigid.rotate(point.normal), point.flat};
      double support = 0;
      if (const auto* face = storey.faces.nearest(placed, 2.3 * scale * kLooseWidth, clearance)) {
        const double miss = (placed.position - face->position).norm() / scale;
        const bool runs_beside = point.flat && miss < 3 * kSupportWidth &&
                                 std::abs(cross(face->normal, placed.position - face->position)) <
                                     scale * kSupportWidth / 2;
        support = length * std::max(std::exp(-square(miss / kSupportWidth) / 2),
                                    runs_beside ? options.moved_support : 0);
        fit.near_walls += length * std::exp(-square(miss / kLooseWidth) / 2);
        if (point.flat) facings += support * placed.normal * placed.normal.transpose();
      }
      const bool beyond = storey.is_outside(placed.position + 0.3 * scale * placed.normal);
      fit.seen += length;
      fit.supported += support;
      fit.off_plan += beyond ? length - support : 0;
      patch_at(point.position) += support;
    }
    for (const Vec2& point : evidence.pieces[i].open) {
      constexpr double kLength = Evidence::kOpenSpacing;
      const Vec2 placed = plan_from_piece * point;
      const SurfacePoint* face =
          storey.faces.nearest({placed, {0, 0}}, scale * kLength / 2, clearance);
      const double crossed = face != nullptr ? face->firmness : 0;
      fit.crossed += crossed * kLength;
      patch_at(point) -= kCrossedCost * crossed * kLength;
    }
    if (fit.merit() < before.merit()) fit.astray += fit.seen - before.seen;
  }
  for (const auto& [cell, merit] : patches) fit.patches.push_back(merit);
  fit.hold = facings.trace() / 2 - std::hypot((facings(0, 0) - facings(1, 1)) / 2, facings(0, 1));
  return fit;
}

}  // namespace onplan
