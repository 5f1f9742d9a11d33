#include "match/align.h"

#include <Eigen/Cholesky>

namespace onplan {
namespace {

// Two rough points are seldom the same spot of the same thing.
constexpr double kRoughWeight = 0.15;
// What is rough is more often furniture than anything that a drawing shows.
constexpr double kUndrawnWeight = 0.3;
// Metres. A drawing has a point at least every twice this along its walls.
constexpr double kDenseSpacing = 0.04;

void add_line_term(MatchTerms& terms, const Vec2& point, const Vec2& normal, const Vec2& offset,
                   double weight) {
  const Eigen::Vector4d jacobian(normal.x(), normal.y(), cross(point, normal), point.dot(normal));
  terms.hessian += weight * jacobian * jacobian.transpose();
  terms.gradient += weight * normal.dot(offset) * jacobian;
}

Eigen::Vector4d solve_step(const MatchTerms& terms, const Rigid2& guess_from_estimate,
                           const AlignOptions& options) {
  const Vec2& shift = guess_from_estimate.translation();
  Eigen::Matrix4d hessian = terms.hessian;
  Eigen::Vector4d gradient = terms.gradient;
  hessian.topLeftCorner<3, 3>() += options.prior;
  gradient.head<3>() += options.prior * Vec3(shift.x(), shift.y(), guess_from_estimate.angle());
  hessian(3, 3) += 1;
  if (options.free_scale) return -hessian.ldlt().solve(gradient);
  Eigen::Vector4d step = Eigen::Vector4d::Zero();
  step.head<3>() = -hessian.topLeftCorner<3, 3>().ldlt().solve(gradient.head<3>());
  return step;
}

}  // namespace

MatchTerms match_terms(const SurfaceMap& target, std::span<const SurfacePoint> source,
                       const Similarity2& target_from_source, const MatchOptions& options) {
  const double scale = target_from_source.scale;
  const Rigid2 turn_back = target_from_source.rigid.inverse();
  // A partner may lie a point spacing to the side even where the tolerance is small.
  const double radius = scale * std::max(3 * options.tolerance, 0.15);
  MatchTerms terms;
  for (const SurfacePoint& point : source) {
    const SurfacePoint moved{target_from_source * point.position,
                             target_from_source.rigid.rotate(point.normal), point.flat};
    const SurfacePoint* partner = target.nearest(moved, radius, scale * options.clearance);
    if (partner == nullptr) continue;
    const Vec2 offset = turn_back.rotate(moved.position - partner->position) / scale;
    Vec2 normal = partner->flat ? turn_back.rotate(partner->normal) : point.normal;
    const bool past_end = options.drawn && std::abs(cross(normal, offset)) > kDenseSpacing;
    if (past_end) normal = offset.normalized();
    const bool on_line = partner->flat || point.flat;
    const double squared = on_line ? square(normal.dot(offset)) : offset.squaredNorm();
    const double weight = (point.flat || !options.drawn ? 1 : kUndrawnWeight) /
                          square(1 + squared / square(options.tolerance));  // Geman-McClure
    terms.matched += weight;
    add_line_term(terms, point.position, normal, offset, on_line ? weight : kRoughWeight * weight);
    if (!on_line)
      add_line_term(terms, point.position, left_of(normal), offset, kRoughWeight * weight);
  }
  return terms;
}

Alignment align(const SurfaceMap& target, std::span<const SurfacePoint> source,
                const Similarity2& guess, const AlignOptions& options) {
  constexpr int kMostStepsPerTolerance = 12;
  Alignment result{guess};
  Similarity2& estimate = result.target_from_source;
  MatchOptions stage = options.finest;
  for (double tolerance = options.reach;; tolerance /= 2) {
    const bool last = tolerance < 1.2 * options.finest.tolerance;
    stage.tolerance = last ? options.finest.tolerance : tolerance;
    for (int i = 0; i < kMostStepsPerTolerance; ++i) {
      result.terms = match_terms(target, source, estimate, stage);
      const Rigid2 strayed = guess.rigid.inverse() * estimate.rigid;
      const Eigen::Vector4d step = solve_step(
          result.terms, {strayed.translation() / estimate.scale, strayed.angle()}, options);
      estimate.rigid = estimate.rigid * Rigid2(estimate.scale * step.head<2>(), step[2]);
      estimate.scale *= std::exp(std::clamp(step[3], -0.05, 0.05));
      const double typical_move =
          std::sqrt(step.dot(result.terms.hessian * step) / (result.terms.matched + 1) +
                    step.head<2>().squaredNorm());
      if (typical_move < stage.tolerance * (last ? 0.01 : 0.1)) break;
    }
    if (last) return result;
  }
}

double weakest_hold(const MatchTerms& terms) {
  // The angle is free to give way, so it is eliminated first.
  const Mat3 hessian = terms.rigid_hessian();
  const Vec2 coupling = hessian.topRightCorner<2, 1>();
  const Eigen::Matrix2d hold =
      hessian.topLeftCorner<2, 2>() - coupling * coupling.transpose() / (hessian(2, 2) + 1e-9);
  return hold.trace() / 2 - std::hypot((hold(0, 0) - hold(1, 1)) / 2, hold(0, 1));
}

}  // namespace onplan
