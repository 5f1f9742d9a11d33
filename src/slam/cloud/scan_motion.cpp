#include "slam/cloud/scan_motion.h"

#include <algorithm>

#include "core/voxels.h"

namespace onplan {

Mat3 rotation_of(const Vec3& turn) {
  return Eigen::AngleAxisd(turn.norm(), turn.normalized()).matrix();
}

Vec3 turn_of(const Mat3& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

Rigid3 ScanMotion::at(double phase) const {
  const Mat3 rotation =
      begin.linear() * rotation_of(phase * turn_of(begin.linear().transpose() * end.linear()));
  return Eigen::Translation3d(begin.translation() +
                              phase * (end.translation() - begin.translation())) *
         Eigen::Quaterniond(rotation).normalized();
}

PhasedScan::PhasedScan(const CloudScan& scan) : stamp(scan.stamp) {
  constexpr double kNearest = 0.35;  // Metres.
  constexpr double kFarthest = 60;
  if (!scan.delays.empty()) {
    const auto [first, last] = std::ranges::minmax(scan.delays);
    first_delay = first;
    duration = last - first;
  }
  points.reserve(scan.points.size());
  for (size_t i = 0; i < scan.points.size(); ++i) {
    const double range = scan.points[i].squaredNorm();
    if (range < square(kNearest) || range > square(kFarthest)) continue;
    points.push_back(
        {scan.points[i],
         static_cast<float>(duration > 0 ? (scan.delays[i] - first_delay) / duration : 1)});
  }
}

std::vector<TimedPoint> thinned(std::span<const TimedPoint> points, double size) {
  struct Sum {
    Eigen::Vector4f total = Eigen::Vector4f::Zero();
    float count = 0;
  };
  VoxelMap<Sum> sums;
  sums.reserve(points.size() / 2);
  for (const auto& [position, phase] : points) {
    // The end of a turn sees what its start saw, from somewhere else.
    Voxel voxel = voxel_at(position.cast<double>(), size);
    voxel.z() = 2 * voxel.z() + static_cast<int>(phase > 0.5F);
    Sum& sum = sums[voxel];
    sum.total += Eigen::Vector4f(position.x(), position.y(), position.z(), phase);
    ++sum.count;
  }
  std::vector<TimedPoint> means;
  means.reserve(sums.values().size());
  for (const auto& [total, count] : sums.values())
    means.push_back({total.head<3>() / count, total.w() / count});
  return means;
}

std::vector<Vec3> placed(std::span<const TimedPoint> points, const ScanMotion& motion) {
  const Vec3 turn = turn_of(motion.begin.linear().transpose() * motion.end.linear());
  const Rigid3 middle = motion.at(0.5);
  const Vec3 shift = motion.end.translation() - motion.begin.translation();
  std::vector<Vec3> all;
  all.reserve(points.size());
  for (const auto& [position, phase] : points) {
    // Rodrigues' formula to the third order, which is ample for half a scan's turning.
    const Vec3 part = (phase - 0.5) * turn;
    const Vec3 point = position.cast<double>();
    const Vec3 across = part.cross(point);
    all.emplace_back(middle *
                         (point + (1 - part.squaredNorm() / 6) * across + part.cross(across) / 2) +
                     (phase - 0.5) * shift);
  }
  return all;
}

}  // namespace onplan
