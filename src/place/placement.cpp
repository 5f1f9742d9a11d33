#include "place/placement.h"

#include <utility>

namespace onplan {
namespace {

// Calls `visit(piece, point)` for what stands for the capture: its surfaces, or a bare path itself.
template <typename Visit>
void for_each_mark(const Evidence& evidence, Visit visit) {
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    if (evidence.walk) visit(i, Vec2(0, 0));
    for (const SurfacePoint& point : evidence.pieces[i].surface) visit(i, point.position);
  }
}

Rigid2 seen_from(const Placement& placement, const Rigid2& pose) {
  return placement.turned_over ? mirrored(pose) : pose;
}

}  // namespace

Placement rigid_placement(const Evidence& evidence, size_t storey,
                          const Similarity2& plan_from_capture) {
  const Rigid2& rigid = plan_from_capture.rigid;
  const Rigid2 shrunk(rigid.translation() / plan_from_capture.scale, rigid.angle());
  Placement placement{storey, plan_from_capture.scale, {}, plan_from_capture.mirror};
  for (const Rigid2& pose : evidence.poses)
    placement.poses.push_back(shrunk * seen_from(placement, pose));
  return placement;
}

Similarity2 plan_from_capture(const Evidence& evidence, const Placement& placement,
                              bool free_scale) {
  std::vector<Vec2> in_capture;
  std::vector<Vec2> placed;
  for_each_mark(evidence, [&](size_t piece, const Vec2& point) {
    in_capture.push_back(seen_from(placement, evidence.poses[piece]) * point);
    placed.push_back(placement.poses[piece] * point);
  });
  const Similarity2 fit = fit_similarity(in_capture, placed, free_scale);
  return {{placement.scale * fit.rigid.translation(), fit.rigid.angle()},
          placement.scale * fit.scale,
          placement.turned_over};
}

Vec2 placed_centre(const Evidence& evidence, const Placement& placement) {
  Vec2 sum(0, 0);
  double count = 0;
  for_each_mark(evidence, [&](size_t piece, const Vec2& point) {
    sum += placement.poses[piece] * point;
    ++count;
  });
  return placement.scale * sum / count;
}

double distance_between(const Evidence& evidence, const Placement& a, const Placement& b) {
  if (a.storey != b.storey) return std::numeric_limits<double>::infinity();
  double sum = 0;
  double count = 0;
  size_t last = evidence.pieces.size();
  Similarity2 by_a;
  Similarity2 by_b;
  for_each_mark(evidence, [&](size_t piece, const Vec2& point) {
    if (std::exchange(last, piece) != piece)
      std::tie(by_a, by_b) = std::pair(a.plan_from_piece(piece), b.plan_from_piece(piece));
    sum += (by_a * point - by_b * point).squaredNorm();
    ++count;
  });
  return std::sqrt(sum / count) / (evidence.walk ? 1 : std::min(a.scale, b.scale));
}

Similarity2 bend_at(const Evidence& evidence, const Placement& placement, const Vec2& in_capture) {
  constexpr double kBlendRadius = 0.6;  // Metres: about half a small piece.
  const Vec2 spot = placement.turned_over ? mirrored(in_capture) : in_capture;
  constexpr double kNegligible = 12;  // Times the nearest's blurred squared distance.
  const auto remoteness_of = [&](const Rigid2& piece) {
    return (in_capture - piece.translation()).squaredNorm() + square(kBlendRadius);
  };
  double nearest = std::numeric_limits<double>::infinity();
  for (const Rigid2& piece : evidence.poses) nearest = std::min(nearest, remoteness_of(piece));
  Vec2 position(0, 0);
  Vec2 axis(0, 0);
  double total = 0;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    const double remoteness = remoteness_of(evidence.poses[i]);
    if (remoteness > kNegligible * nearest) continue;
    const Rigid2 piece_from_capture = seen_from(placement, evidence.poses[i]).inverse();
    const Vec2 in_piece = piece_from_capture * spot;
    const double weight = 1 / square(square(remoteness));
    position += weight * (placement.poses[i] * in_piece);
    axis += weight * placement.poses[i].rotate(piece_from_capture.rotate({1, 0}));
    total += weight;
  }
  const Rigid2 turn(0, 0, angle_of(axis));
  return {{placement.scale * (position / total - turn * spot), turn.angle()},
          placement.scale,
          placement.turned_over};
}

Trajectory placed_path(const Evidence& evidence, const Placement& placement) {
  const std::vector<PathPose>& path = evidence.path;
  const Rigid3 side(Eigen::AngleAxisd(placement.turned_over ? kPi : 0, Vec3::UnitX()));
  const double lift = evidence.walk ? Walk::kEyeHeight : 0;
  Trajectory trajectory;
  for (size_t first = 0, end = 0; first < path.size(); first = end) {
    const int piece = path[first].piece;
    while (end < path.size() && path[end].piece == piece) ++end;
    for (size_t i = first; i < end; ++i) {
      // Towards either end of its piece, a pose moves half way to where the neighbour would put it.
      const double along =
          (static_cast<double>(i - first) + 0.5) / static_cast<double>(end - first) - 0.5;
      const int other = path[along < 0 ? first - (first > 0) : end - (end == path.size())].piece;
      const Rigid2 local = seen_from(placement, path[i].piece_from_base);
      const Rigid2 pose = interpolate(
          placement.poses[piece] * local,
          placement.poses[other] *
              seen_from(placement, evidence.poses[other].inverse() * evidence.poses[piece]) * local,
          std::abs(along));
      trajectory.push_back(
          {path[i].time, to_rigid3({placement.scale * pose.translation(), pose.angle()})});
      if (evidence.attitudes.empty()) continue;
      Rigid3& placed = trajectory.back().pose;
      placed = placed * side * evidence.attitudes[i];
      placed.translation().z() = placement.scale * placed.translation().z() + lift;
    }
  }
  return trajectory;
}

}  // namespace onplan
