// Rational B-splines, as IFC and DXF give them.
#pragma once

#include <span>
#include <vector>

#include "core/geometry.h"

namespace onplan {

struct Spline {
  int degree = 1;
  std::vector<double> knots;              ///< Each as often as its multiplicity.
  std::vector<Eigen::Vector4d> controls;  ///< Multiplied by their weights, which come last.

  /// Points for which there is no weight have 1.
  static Spline of(int degree, std::vector<double> knots, std::span<const Vec3> points,
                   std::span<const double> weights);

  /// Raises `Malformed` unless degree, knots and controls fit together.
  void check() const;

  /// Parameters from start to end at which chords follow the curve closely.
  std::vector<double> steps(int per_span) const;

  /// By de Boor's algorithm, still multiplied by its weight.
  Eigen::Vector4d at(double parameter) const;

  std::vector<Vec3> trace() const;
};

}  // namespace onplan
