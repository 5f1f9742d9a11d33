// Turns and similarities in space.
#pragma once

#include "core/geometry.h"

namespace onplan {

using Vec6 = Eigen::Matrix<double, 6, 1>;
using Mat6 = Eigen::Matrix<double, 6, 6>;

/// `cross_matrix(a) * b` is `a.cross(b)`.
inline Mat3 cross_matrix(const Vec3& a) {
  return Mat3{{0, -a.z(), a.y()}, {a.z(), 0, -a.x()}, {-a.y(), a.x(), 0}};
}

/// The rotation about a vector by its length, and back.
Mat3 rotation_of(const Vec3& turn);
Vec3 turn_of(const Mat3& rotation);

inline double angle_between(const Vec3& a, const Vec3& b) {
  return std::atan2(a.cross(b).norm(), a.dot(b));
}

/// Shifted by the first three of `step` and turned on the spot by the others, in the outer axes.
Rigid3 nudged(const Rigid3& pose, const Vec6& step);

/// The step by which `from` is nudged to `to`.
Vec6 step_between(const Rigid3& from, const Rigid3& to);

/// `from` at 0 and `to` at 1, and on at the same rate beyond.
Rigid3 interpolate(const Rigid3& from, const Rigid3& to, double fraction);

/// A scaling, and then a rigid motion.
struct Similarity3 {
  Rigid3 rigid = Rigid3::Identity();
  double scale = 1;

  /// The one that takes `from` to `to`.
  static Similarity3 between(const Rigid3& from, const Rigid3& to, double scale);

  Vec3 operator*(const Vec3& point) const { return rigid * Vec3(scale * point); }
  /// The pose stays rigid.
  Rigid3 operator*(Rigid3 pose) const {
    pose.translation() *= scale;
    return rigid * pose;
  }
};

}  // namespace onplan
