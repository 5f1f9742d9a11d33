#include "core/camera.h"

namespace onplan {
namespace {

constexpr int kUndistortingSteps = 12;

using Distortion = std::array<double, 8>;

double radial_factor(const Distortion& k, double r2) {
  return (1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) / (1 + r2 * (k[5] + r2 * (k[6] + r2 * k[7])));
}

Vec2 tangential_shift(const Distortion& k, const Vec2& point) {
  return 2 * point.dot(Vec2(k[3], k[2])) * point + point.squaredNorm() * Vec2(k[3], k[2]);
}

double fisheye_radius(const Distortion& k, double angle) {
  const double a2 = angle * angle;
  return angle * (1 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
}

// Newton's method, for a function that is nearly the identity.
template <typename Function>
double inverse_of(Function function, double value) {
  constexpr double kNudge = 1e-6;
  double guess = value;
  for (int step = 0; step < kUndistortingSteps; ++step) {
    const double here = function(guess);
    const double slope = (function(guess + kNudge) - here) / kNudge;
    if (std::abs(here - value) < 1e-10 || slope < 0.01) break;
    guess -= (here - value) / slope;
  }
  return guess;
}

// Far from the axis a polynomial folds back, and would bring unseen points into the picture.
std::optional<Vec2> distorted(const Camera& camera, const Vec3& point) {
  const Distortion& k = camera.distortion;
  const double aside = point.head<2>().norm();
  if (camera.lens == Lens::kEquirectangular) {
    return Vec2(std::atan2(point.x(), point.z()),
                std::atan2(point.y(), std::sqrt(square(point.x()) + square(point.z()))));
  }
  if (camera.lens == Lens::kFisheye) {
    const double angle = std::atan2(aside, point.z());
    const double radius = fisheye_radius(k, angle);
    if (angle > radians(115) || fisheye_radius(k, 1.01 * angle) < radius) return std::nullopt;
    return radius / std::max(aside, 1e-12) * point.head<2>();
  }
  if (!(3 * point.z() > aside)) return std::nullopt;
  const Vec2 ideal = point.head<2>() / point.z();
  const double factor = radial_factor(k, ideal.squaredNorm());
  if (factor < 0.3 || 1.01 * radial_factor(k, 1.0201 * ideal.squaredNorm()) < factor)
    return std::nullopt;
  return factor * ideal + tangential_shift(k, ideal);
}

}  // namespace

std::string_view name_of(Lens lens) {
  constexpr std::array kNames{"pinhole", "fisheye", "equirectangular"};
  return kNames.at(static_cast<size_t>(lens));
}

Camera Camera::pinhole(int width, int height, double focal) {
  return {Lens::kPinhole, width, height, {focal, focal}, Vec2(width - 1, height - 1) / 2};
}

Camera Camera::equirectangular(int width, int height) {
  return {Lens::kEquirectangular, width, height, Vec2(width / 2.0, height) / kPi,
          Vec2(width - 1, height - 1) / 2};
}

std::optional<Vec2> Camera::project(const Vec3& point) const {
  const std::optional<Vec2> bent = distorted(*this, point);
  if (!bent) return std::nullopt;
  const Vec2 pixel = centre + focal.cwiseProduct(*bent);
  const bool inside =
      pixel.minCoeff() >= -0.5 && pixel.x() <= width - 0.5 && pixel.y() <= height - 0.5;
  return inside ? std::optional(pixel) : std::nullopt;
}

Vec3 Camera::bearing(const Vec2& pixel) const {
  const Vec2 bent = (pixel - centre).cwiseQuotient(focal);
  if (lens == Lens::kEquirectangular) {
    const double level = std::cos(bent.y());
    return {level * std::sin(bent.x()), std::sin(bent.y()), level * std::cos(bent.x())};
  }
  if (lens == Lens::kFisheye) {
    const double angle =
        inverse_of([&](double each) { return fisheye_radius(distortion, each); }, bent.norm());
    const Vec2 aside = std::sin(angle) * bent.normalized();
    return {aside.x(), aside.y(), std::cos(angle)};
  }
  Vec2 ideal = bent;
  for (int round = 0; round < 3 && distortion != Distortion{}; ++round) {
    const Vec2 radial = bent - tangential_shift(distortion, ideal);
    ideal =
        radial.normalized() *
        inverse_of([&](double r) { return r * radial_factor(distortion, r * r); }, radial.norm());
  }
  return ideal.homogeneous().normalized();
}

Camera Camera::resized(int new_width, int new_height) const {
  const Eigen::Array2d factor(1.0 * new_width / width, 1.0 * new_height / height);
  return {lens,
          new_width,
          new_height,
          focal.array() * factor,
          (centre.array() + 0.5) * factor - 0.5,
          distortion};
}

}  // namespace onplan
