// What speaks for and against one way of laying a bare path, as a function of a few unknowns.
//
// The path may turn and change its scale slowly. As complex numbers, its points are linear in those
// changes, so that the equations are small and dense.
#pragma once

#include <complex>

#include "place/path/terrain.h"
#include "place/path/track.h"

namespace onplan {

using Complex = std::complex<double>;

inline Complex as_complex(const Vec2& point) { return {point.x(), point.y()}; }
inline Vec2 as_point(const Complex& number) { return {number.real(), number.imag()}; }

/// The path's middle, its turn and scale, and then its drift in units of the usual.
using Unknowns = Eigen::VectorXcd;

/// One guess at what kind of path it is.
struct PathBelief {
  double drift = 1;  ///< As a multiple of the usual.
  bool is_metric = false;
  double log_chance = 0;
};

/// Negative log odds. The equations are in the real and then the imaginary parts of the unknowns.
struct Energy {
  double value = 0;
  /// To be taken off in weighing a fit: what only steers it, and what does not steer it.
  double credit = 0;
  Eigen::VectorXd gradient;
  Eigen::MatrixXd hessian;  ///< Its lower triangle.
};

class PathEnergy {
 public:
  /// Valid near that scale, to which a leash holds the fit.
  PathEnergy(const Track& track, const Storey& storey, const Terrain& terrain,
             const PlaceOptions& options, double scale);

  void move_to_scale(double scale);

  Unknowns unknowns_for(const Similarity2& plan_from_track) const;
  Eigen::VectorXcd places(const Unknowns& unknowns) const { return basis_ * unknowns; }

  Energy at(const Unknowns& unknowns, const PathBelief& belief, size_t blur,
            bool with_equations) const;

  /// The logarithm of the constant factors of the priors and the pins, which `at` leaves out.
  double log_normalizer(const Unknowns& unknowns, const PathBelief& belief) const;

  /// Metres by which the points may move, as a root mean square, given the Hessian's factor.
  double spread(const Eigen::MatrixXd& lower) const;

 private:
  class Sum;

  void add_terrain(const Unknowns& unknowns, size_t blur, Sum& sum) const;
  void add_earnings(const Unknowns& unknowns, Sum& sum) const;
  void add_sparse_points(const Unknowns& unknowns, size_t blur, Sum& sum) const;
  void add_pins(const Unknowns& unknowns, Sum& sum) const;
  double sigma_of_metric() const { return options_.metric_chance == 1 ? 0.004 : 0.012; }

  const Track& track_;
  const Storey& storey_;
  const Terrain& terrain_;
  const PlaceOptions& options_;
  Eigen::MatrixXcd basis_;
  double scale_;
  std::vector<PathStep> steps_;
};

}  // namespace onplan
