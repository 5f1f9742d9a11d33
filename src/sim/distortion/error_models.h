// How a 2D laser and a pair of wheels err (Daher, 2020, sections 3.2.1 and 3.2.2). Each model draws
// the faults of one device, at `severity` times their usual size.
#pragma once

#include <optional>

#include "core/geometry.h"
#include "core/random.h"

namespace onplan {

class LaserErrors {
 public:
  LaserErrors(double severity, Random& random);

  /// A point of the laser's frame, with the offset and scale of its ranges, and the scale,
  /// eccentricity and skew of its angles.
  Vec2 misread(const Vec2& point) const;

  /// What one beam gives: the range with noise, something nearer, any range, or nothing (Thrun and
  /// others, 2005).
  static std::optional<double> echo(double range, double longest, Random& random);

 private:
  Vec2 range_terms_;
  Eigen::Matrix<double, 6, 1> angle_terms_;
};

/// Wheels of unequal diameter on an axle of uncertain length (Borenstein and Feng, 1996), which
/// slip.
class WheelErrors {
 public:
  WheelErrors(double severity, Random& random);

  /// A step is its length and its turn.
  Vec2 counted(const Vec2& step, Random& random) const;

 private:
  double severity_;
  double base_ratio_;
  double diameter_ratio_;
};

/// The turn comes first.
inline Rigid2 motion_of(const Vec2& step) { return {step[0] * unit_vector(step[1]), step[1]}; }

}  // namespace onplan
