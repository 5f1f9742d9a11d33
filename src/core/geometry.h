// Points and transforms in the plane. A transform is named `target_from_source`.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <cmath>
#include <numbers>
#include <span>

namespace onplan {

using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Box2 = Eigen::AlignedBox2d;
using Rigid3 = Eigen::Isometry3d;

inline constexpr double kPi = std::numbers::pi;

constexpr double radians(double degrees) { return degrees * kPi / 180; }
constexpr double degrees(double radians) { return radians * 180 / kPi; }
constexpr double square(double value) { return value * value; }

/// Faster than `std::floor`, for which the plain x86-64 has no instruction. Saturates.
inline int whole_below(double value) {
  const auto whole = static_cast<int>(std::min(2e9, std::max(-2e9, value)));
  return whole - static_cast<int>(value < whole);
}

/// The same direction in [-pi, pi].
inline double wrap_angle(double angle) { return std::remainder(angle, 2 * kPi); }

inline Vec2 unit_vector(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline double angle_of(const Vec2& vector) { return std::atan2(vector.y(), vector.x()); }
inline Vec2 left_of(const Vec2& vector) { return {-vector.y(), vector.x()}; }
inline Vec2 mirrored(const Vec2& point) { return {point.x(), -point.y()}; }
inline double cross(const Vec2& a, const Vec2& b) { return a.x() * b.y() - a.y() * b.x(); }

/// A rotation followed by a translation.
class Rigid2 {
 public:
  Rigid2() = default;
  Rigid2(double x, double y, double angle) : translation_(x, y), axis_(unit_vector(angle)) {}
  Rigid2(const Vec2& translation, double angle) : Rigid2(translation.x(), translation.y(), angle) {}

  const Vec2& translation() const { return translation_; }
  double angle() const { return angle_of(axis_); }

  Vec2 rotate(const Vec2& vector) const { return axis_ * vector.x() + left_of(axis_) * vector.y(); }
  Vec2 operator*(const Vec2& point) const { return rotate(point) + translation_; }

  Rigid2 operator*(const Rigid2& other) const {
    Rigid2 product;
    product.translation_ = *this * other.translation_;
    product.axis_ = rotate(other.axis_).normalized();
    return product;
  }

  Rigid2 inverse() const {
    Rigid2 inverted;
    inverted.axis_ = mirrored(axis_);
    inverted.translation_ = -inverted.rotate(translation_);
    return inverted;
  }

 private:
  Vec2 translation_{0, 0};
  Vec2 axis_{1, 0};  // Where the source's x axis points in the target.
};

/// An optional reflection in the x axis, then a scaling, then a rigid motion.
struct Similarity2 {
  Rigid2 rigid;
  double scale = 1;
  bool mirror = false;

  Vec2 operator*(const Vec2& point) const {
    return rigid * Vec2(scale * (mirror ? mirrored(point) : point));
  }
};

/// The pose as seen when both of its frames are reflected in their x axes.
inline Rigid2 mirrored(const Rigid2& pose) { return {mirrored(pose.translation()), -pose.angle()}; }

/// Turns about `centre`, and then shifts.
inline Rigid2 motion_about(const Vec2& centre, const Vec2& shift, double angle) {
  return Rigid2(centre + shift, angle) * Rigid2(-centre, 0);
}

/// `from` at 0 and `to` at 1, turning the short way round.
Rigid2 interpolate(const Rigid2& from, const Rigid2& to, double fraction);

/// How a small motion (x, y, angle) in the source frame reads in the target frame.
Mat3 adjoint(const Rigid2& target_from_source);

Rigid3 to_rigid3(const Rigid2& pose);

/// The position and heading of a pose seen from above.
Rigid2 to_rigid2(const Rigid3& pose);

/// The least-squares `target_from_source` of paired points (Umeyama, 1991).
Similarity2 fit_similarity(std::span<const Vec2> source, std::span<const Vec2> target,
                           bool free_scale);

}  // namespace onplan
