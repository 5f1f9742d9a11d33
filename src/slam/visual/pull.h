// How one sighting pulls on its point and on its camera. Bearings and not pixels are compared, so
// every lens is treated alike.
#pragma once

#include "slam/visual/view.h"

namespace onplan::visual {

/// Standard deviations beyond which a sighting is wrong.
inline constexpr double kMostMiss = 3.5;

/// And those beyond which it begins to count less.
inline constexpr double kUsualSlack = 2;

/// In standard deviations, squared.
inline double squared_miss(const Feature& feature, const Rigid3& pose, const Vec3& point) {
  return ((point - pose.translation()).normalized() -
          pose.linear() * feature.bearing.cast<double>())
             .squaredNorm() /
         square(feature.sigma);
}

inline bool agrees(const Feature& feature, const Rigid3& pose, const Vec3& point) {
  return squared_miss(feature, pose, point) < square(kMostMiss);
}

/// The normal equations for the point, in the map's axes, under Cauchy's loss.
struct Pull {
  /// Misses of over `slack` standard deviations count less and less.
  Pull(const Feature& feature, const Rigid3& pose, const Vec3& point, double slack = kUsualSlack)
      : lever(point - pose.translation()) {
    const double nearness = 1 / lever.norm();
    const Vec3 way = nearness * lever;
    const Vec3 miss = way - pose.linear() * feature.bearing.cast<double>();
    const double tolerance = square(slack * feature.sigma);
    const double across = square(slack) / (tolerance + miss.squaredNorm());
    growth = 1 + miss.squaredNorm() / tolerance;
    double along = 0;
    gradient = across * nearness * (miss - way.dot(miss) * way);
    if (feature.nearness > 0) {
      const double excess = nearness - feature.nearness;
      const double depth_tolerance = square(slack * feature.nearness_sigma);
      along = square(slack * nearness) / (depth_tolerance + square(excess));
      growth *= 1 + square(excess) / depth_tolerance;
      gradient -= along * excess * way;
    }
    information =
        square(nearness) * (across * Mat3::Identity() + (along - across) * way * way.transpose());
  }

  /// For a step of the pose, as `nudged` takes it.
  Eigen::Matrix<double, 6, 3> pose_by_point() const {
    Eigen::Matrix<double, 6, 3> coupling;
    coupling << -information, -cross_matrix(lever) * information;
    return coupling;
  }

  void add_to(PoseEquations& pose) const {
    const Eigen::Matrix<double, 6, 3> coupling = pose_by_point();
    pose.information.leftCols<3>() -= coupling;
    pose.information.rightCols<3>() += coupling * cross_matrix(lever);
    pose.gradient.head<3>() -= gradient;
    pose.gradient.tail<3>() -= lever.cross(gradient);
  }

  Vec3 lever;
  Mat3 information;
  Vec3 gradient;
  double growth;  ///< The loss is its logarithm, times the slack squared.
};

}  // namespace onplan::visual
