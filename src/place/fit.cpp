#include "place/fit.h"

#include <map>

namespace onplan {
namespace {

constexpr double kPatchSize = 1.5;  // Metres: a door with its frame, a cupboard, a pallet.
constexpr double kCrossedCost = 0.7;
constexpr double kOutsideCost = 0.35;
// Metres within which a surface is still that wall: hand-drawn plans and maps are this loose.
constexpr double kSupportWidth = 0.12;
constexpr double kRoughShare = 0.3;  // Rough points are more often furniture than wall.

}  // namespace

double Fit::merit() const { return supported - kCrossedCost * crossed - kOutsideCost * outside; }

Fit measure_fit(const Storey& storey, const Evidence& evidence, const Placement& placement,
                const PlaceOptions& options) {
  const double scale = placement.scale;
  const double clearance = scale * options.clearance;
  Fit fit;
  std::map<std::pair<int, int>, double> patches;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    const Similarity2 plan_from_piece = placement.plan_from_piece(i);
    const Fit before{fit.seen, fit.supported, fit.crossed, fit.outside};
    const auto patch_at = [&](const Vec2& point) -> double& {
      const Vec2 at = evidence.poses[i] * point;
      const Cell cell = floor_cell((evidence.is_mirrored ? mirrored(at) : at) / kPatchSize);
      return patches[{cell.x(), cell.y()}];
    };
    for (const SurfacePoint& point : evidence.pieces[i].surface) {
      const double length = Evidence::kSurfaceSpacing * (point.flat ? 1 : kRoughShare);
      const SurfacePoint placed{plan_from_piece * point.position,
                                plan_from_piece.rigid.rotate(point.normal), point.flat};
      double support = 0;
      if (const auto* face = storey.faces.nearest(placed, 3 * scale * kSupportWidth, clearance)) {
        const double miss = (placed.position - face->position).norm() / scale;
        const bool runs_beside =
            point.flat && std::abs(cross(face->normal, placed.position - face->position)) <
                              scale * kSupportWidth / 2;
        support = length * std::max(std::exp(-square(miss / kSupportWidth) / 2),
                                    runs_beside ? options.moved_support : 0);
      }
      const bool beyond = storey.is_outside(placed.position + 0.3 * scale * placed.normal);
      const double outside = beyond ? length - support : 0;
      fit.seen += length;
      fit.supported += support;
      fit.outside += outside;
      patch_at(point.position) += support - kOutsideCost * outside;
    }
    for (const Vec2& point : evidence.pieces[i].open) {
      constexpr double kLength = Evidence::kOpenSpacing;
      const Vec2 placed = plan_from_piece * point;
      const SurfacePoint* face =
          storey.faces.nearest({placed, {0, 0}}, scale * kLength / 2, clearance);
      const double crossed = face != nullptr ? face->firmness : 0;
      // Glass lets beams out, so two square metres outside count only as a metre of wall.
      const double outside = storey.is_outside(placed) ? square(kLength) / 2 : 0;
      fit.crossed += crossed * kLength;
      fit.outside += outside;
      patch_at(point) -= kCrossedCost * crossed * kLength + kOutsideCost * outside;
    }
    if (fit.merit() < before.merit()) fit.astray += fit.seen - before.seen;
  }
  for (const auto& [cell, merit] : patches) fit.patches.push_back(merit);
  return fit;
}

}  // namespace onplan
