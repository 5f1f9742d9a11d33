#include "place/live/follower.h"

#include "match/align.h"
#include "place/options.h"
#include "slam/sample.h"

namespace onplan {
namespace {

Mat3 variances(double metres, double angle) {
  return Vec3(metres, metres, angle).cwiseAbs2().asDiagonal();
}

// Even at rest there is doubt: scans and odometry are not stamped at quite the same moment.
Mat3 covariance_of(const Rigid2& motion) {
  const double distance = motion.translation().norm();
  const double turn = std::abs(motion.angle());
  const double slip = LidarOptions().odometry_slip;
  return variances(0.004 + slip * (distance + 0.2 * turn),
                   radians(0.3) + slip * (turn + 0.5 * distance));
}

}  // namespace

Follower::Follower(const ChartFloor& floor, const Rigid2& pose)
    : floor_(&floor), pose_(pose), covariance_(variances(0.08, radians(1))) {}

double Follower::update(const Look& look, const Rigid2& motion, std::span<const Glimpse> glimpses) {
  constexpr size_t kPoints = 120;
  constexpr double kIndependentShare = 0.2;  // Points on one wall share that wall's error.
  const Mat3 carried = adjoint(motion.inverse());
  covariance_ = carried * covariance_ * carried.transpose() + covariance_of(motion);
  Surface sample = sample_of(look.surface, kPoints);
  for (SurfacePoint& point : sample) point.position += swelling_ * point.normal;
  const PlaceOptions options;
  const double variance = square(options.tolerance) / kIndependentShare;
  const auto aligned = [&](const Rigid2& guess, double reach, const Mat3& covariance) {
    return align(
        floor_->storey->faces, sample, {guess},
        {{options.tolerance, options.clearance, true}, reach, variance * covariance.inverse()});
  };
  Alignment best = aligned(pose_ * motion, 2 * options.tolerance, covariance_);
  // Wheels slip, and odometry stalls and then catches up.
  if (best.terms.matched < 0.75 * last_matched_) {
    const Mat3 looser = covariance_ + variances(0.1, radians(5));
    for (const Rigid2& guess : {pose_ * motion, pose_}) {
      const Alignment other = aligned(guess, 6 * options.tolerance, looser);
      if (other.terms.matched > 1.2 * best.terms.matched + 3)
        std::tie(best, covariance_) = std::pair(other, looser);
    }
  }
  last_matched_ = std::max(best.terms.matched, 0.9 * last_matched_);
  pose_ = best.target_from_source.rigid;
  covariance_ = (covariance_.inverse() + best.terms.rigid_hessian() / variance).inverse();
  for (const Glimpse& glimpse : glimpses) correct_by(glimpse);
  measure_swelling(sample);
  return agreement_of(sample);
}

void Follower::measure_swelling(std::span<const SurfacePoint> sample) {
  constexpr size_t kPoints = 40;
  constexpr double kMost = 0.08;  // Metres.
  constexpr double kRate = 0.05 / kPoints;
  for (const SurfacePoint& own : sample_of(sample, kPoints)) {
    const SurfacePoint point = pose_ * own;
    if (const SurfacePoint* face = floor_->storey->faces.nearest(point, kMost);
        face != nullptr && point.flat)
      swelling_ += kRate * point.normal.dot(face->position - point.position);
  }
  swelling_ = std::clamp(swelling_, -kMost / 4, kMost);
}

void Follower::correct_by(const Glimpse& glimpse) {
  constexpr double kGate = 0.6;  // Metres.
  const Vec2& own = glimpse.position;
  const Landmark* planned = floor_->nearest(glimpse.kind, pose_ * own);
  if (planned == nullptr || (planned->position - pose_ * own).norm() > kGate) return;
  const Eigen::Matrix<double, 2, 3> change{{1, 0, -own.y()}, {0, 1, own.x()}};
  // Glimpses of one landmark err alike.
  const Eigen::Matrix2d spread = change * covariance_ * change.transpose() +
                                 square(2 * sigma_of(glimpse)) * Eigen::Matrix2d::Identity();
  const Eigen::Matrix<double, 3, 2> gain = covariance_ * change.transpose() * spread.inverse();
  const Vec3 step = gain * (pose_.inverse() * planned->position - own);
  pose_ = pose_ * Rigid2(step.head<2>(), step.z());
  covariance_ -= gain * change * covariance_;
}

double Follower::agreement_of(std::span<const SurfacePoint> sample) const {
  constexpr size_t kBeams = 60;
  constexpr double kOnWall = 0.1;  // Metres.
  constexpr double kOnMovedWall = 0.35;
  constexpr double kShortOfHit = 0.4;
  const Raster<std::uint8_t>& opaque = floor_->opaque;
  const Vec2 origin = opaque.frame.to_cells(pose_.translation());
  double sum = 0;
  const Surface beams = sample_of(sample, kBeams);
  for (const SurfacePoint& own : beams) {
    const SurfacePoint point = pose_ * own;
    // A beam that grazes its wall must not count as passing through it.
    const Vec2 way = opaque.frame.to_cells(point.position + kShortOfHit * point.normal) - origin;
    bool is_blocked = false;
    walk_ray(origin, way.normalized(), way.norm(), [&](const Cell& cell, double /*distance*/) {
      is_blocked = opaque.grid.value_or(cell, 0) != 0;
      return !is_blocked;
    });
    const SurfacePoint* face = floor_->with_doors.faces.nearest(point, kOnMovedWall);
    const double support = face == nullptr                                      ? 0
                           : (face->position - point.position).norm() < kOnWall ? 1
                                                                                : 0.5;
    sum += support - is_blocked * (1 - support / 2);
  }
  return sum / std::max(static_cast<double>(beams.size()), 1.0);
}

Mat3 Follower::covariance() const {
  // No wall stands quite where the plan has it, and that does not average out.
  const Mat3 turn = adjoint({0, 0, pose_.angle()});
  return turn * covariance_ * turn.transpose() + variances(0.02, radians(0.2));
}

}  // namespace onplan
