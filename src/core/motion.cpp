#include "core/motion.h"

namespace onplan {

Mat3 rotation_of(const Vec3& turn) {
  const double angle = turn.norm();
  return angle < 1e-12 ? Mat3::Identity() : Eigen::AngleAxisd(angle, turn / angle).matrix();
}

Vec3 turn_of(const Mat3& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

Rigid3 nudged(const Rigid3& pose, const Vec6& step) {
  // Through a quaternion, so that rounding errors do not build up.
  return Eigen::Translation3d(pose.translation() + step.head<3>()) *
         Eigen::Quaterniond(rotation_of(step.tail<3>()) * pose.linear()).normalized();
}

Vec6 step_between(const Rigid3& from, const Rigid3& to) {
  Vec6 step;
  step << to.translation() - from.translation(), turn_of(to.linear() * from.linear().transpose());
  return step;
}

Rigid3 interpolate(const Rigid3& from, const Rigid3& to, double fraction) {
  return nudged(from, fraction * step_between(from, to));
}

Similarity3 Similarity3::between(const Rigid3& from, const Rigid3& to, double scale) {
  return {to * (Similarity3{.scale = scale} * from).inverse(), scale};
}

}  // namespace onplan
