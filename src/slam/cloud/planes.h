// Small planes fitted to points, and the vertical that a building's planes agree on.
#pragma once

#include <optional>
#include <span>

#include "core/geometry.h"

namespace onplan {

struct Facet {
  Vec3 centre{0, 0, 0};
  Vec3 normal{0, 0, 1};
};

/// The running mean and scatter of some points.
class Moments {
 public:
  void add(const Vec3& point) {
    const Vec3 step = point - mean_;
    mean_ += step / ++count_;
    scatter_ += step * (point - mean_).transpose();
  }

  int count() const { return count_; }

  /// None unless the points are flat, and spread both ways over a fair part of a cube of `size`.
  /// The sign of the normal is arbitrary.
  std::optional<Facet> facet(double size) const;

 private:
  int count_ = 0;
  Vec3 mean_{0, 0, 0};
  Mat3 scatter_ = Mat3::Zero();
};

/// The direction near `guess` to which most facets are square or parallel. `reach` is about the
/// angle by which the guess may be off.
Vec3 find_vertical(std::span<const Facet> facets, const Vec3& guess, double reach);

/// The least rotation that takes `up` to z.
inline Mat3 levelling_of(const Vec3& up) {
  const Vec3 axis = up.cross(Vec3::UnitZ());
  return Eigen::AngleAxisd(std::atan2(axis.norm(), up.z()),
                           axis.norm() > 1e-12 ? axis.normalized() : Vec3::UnitX())
      .matrix();
}

struct Stratum {
  double height = 0;
  int count = 0;
};

/// The heights at which at least `fewest` of the values crowd within a few centimetres, from the
/// lowest up.
std::vector<Stratum> find_strata(std::vector<double> heights, int fewest);

}  // namespace onplan
