#include "core/geometry.h"

#include <cassert>

namespace onplan {

Rigid2 interpolate(const Rigid2& from, const Rigid2& to, double fraction) {
  return {from.translation() + fraction * (to.translation() - from.translation()),
          from.angle() + fraction * wrap_angle(to.angle() - from.angle())};
}

Mat3 adjoint(const Rigid2& target_from_source) {
  Mat3 matrix = Mat3::Identity();
  matrix.block<2, 1>(0, 0) = target_from_source.rotate({1, 0});
  matrix.block<2, 1>(0, 1) = target_from_source.rotate({0, 1});
  matrix.block<2, 1>(0, 2) = -left_of(target_from_source.translation());
  return matrix;
}

Rigid3 to_rigid3(const Rigid2& pose) {
  return Eigen::Translation3d(pose.translation().x(), pose.translation().y(), 0) *
         Eigen::AngleAxisd(pose.angle(), Vec3::UnitZ());
}

Rigid2 to_rigid2(const Rigid3& pose) {
  return {pose.translation().head<2>(), std::atan2(pose(1, 0), pose(0, 0))};
}

Similarity2 fit_similarity(std::span<const Vec2> source, std::span<const Vec2> target,
                           bool free_scale) {
  assert(source.size() == target.size() && !source.empty());
  Vec2 source_mean(0, 0);
  Vec2 target_mean(0, 0);
  for (size_t i = 0; i < source.size(); ++i) {
    source_mean += source[i] / source.size();
    target_mean += target[i] / source.size();
  }
  Vec2 axis(0, 0);
  double spread = 0;
  for (size_t i = 0; i < source.size(); ++i) {
    const Vec2 from = source[i] - source_mean;
    const Vec2 to = target[i] - target_mean;
    axis += Vec2(from.dot(to), cross(from, to));
    spread += from.squaredNorm();
  }
  const double scale = free_scale && spread > 0 ? axis.norm() / spread : 1;
  const Rigid2 rotation(0, 0, angle_of(axis));
  return {Rigid2(target_mean - scale * rotation.rotate(source_mean), rotation.angle()), scale};
}

}  // namespace onplan
