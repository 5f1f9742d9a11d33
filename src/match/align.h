// Fine alignment of one surface to another by iterated closest lines (Censi, 2008) with a robust
// weight. Lengths are in the source's unit, and small motions in the source's frame.
#pragma once

#include "match/surface.h"

namespace onplan {

struct MatchOptions {
  /// The distance at which a pair counts a quarter. Pairs three times as far are not looked for.
  double tolerance = 0.05;
  /// Faces of the target with less open space before them cannot have been seen.
  double clearance = 0;
  /// The target is a drawing: it has no gaps, so a wall ends where its points do.
  bool drawn = false;
};

/// The weighted squared distances of all pairs, as a quadratic in (x, y, angle, log scale).
struct MatchTerms {
  Eigen::Matrix4d hessian = Eigen::Matrix4d::Zero();
  Eigen::Vector4d gradient = Eigen::Vector4d::Zero();
  double matched = 0;  ///< The sum of the weights: about the number of points that agree.

  Mat3 rigid_hessian() const { return hessian.topLeftCorner<3, 3>(); }
};

MatchTerms match_terms(const SurfaceMap& target, std::span<const SurfacePoint> source,
                       const Similarity2& target_from_source, const MatchOptions& options);

struct AlignOptions {
  MatchOptions finest;
  /// About how far off the guess may be. The tolerance starts here and is halved to the finest.
  double reach = 0.2;
  /// The pull towards the guess, on the scale of `MatchTerms::hessian`.
  Mat3 prior = 1e-3 * Mat3::Identity();
  bool free_scale = false;
};

struct Alignment {
  Similarity2 target_from_source;
  MatchTerms terms;
};

Alignment align(const SurfaceMap& target, std::span<const SurfacePoint> source,
                const Similarity2& guess, const AlignOptions& options);

/// How many points' worth of evidence fix the position in its loosest direction.
double weakest_hold(const MatchTerms& terms);

}  // namespace onplan
