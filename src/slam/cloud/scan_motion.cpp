#include "slam/cloud/scan_motion.h"

#include <algorithm>

#include "core/voxels.h"

namespace onplan {
namespace {

// Drivers store the points as they were fired, or ring after ring. Either way they go round.
std::vector<float> delays_by_order(std::span<const Point3> points, double period) {
  constexpr double kMostOfOneTurn = 1.25;
  std::vector<float> delays;
  delays.reserve(points.size());
  double turns = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    const Vec2 before = points[i - (i > 0)].head<2>().cast<double>();
    const Vec2 now = points[i].head<2>().cast<double>();
    turns += std::atan2(cross(before, now), before.dot(now)) / (2 * kPi);
    delays.push_back(static_cast<float>(turns));
  }
  for (float& delay : delays) {
    const double phase = std::copysign(1, turns) * delay;
    const double laps = std::abs(turns) > kMostOfOneTurn ? std::floor(phase + 1e-4) : 0;
    delay = static_cast<float>(period * (phase - laps));
  }
  return delays;
}

}  // namespace

Rigid3 ScanMotion::at(double phase) const {
  const Mat3 rotation =
      begin.linear() * rotation_of(phase * turn_of(begin.linear().transpose() * end.linear()));
  return Eigen::Translation3d(begin.translation() +
                              phase * (end.translation() - begin.translation())) *
         Eigen::Quaterniond(rotation).normalized();
}

PhasedScan::PhasedScan(const CloudScan& scan, double spin_period) : stamp(scan.stamp) {
  constexpr double kNearest = 0.35;  // Metres.
  constexpr double kFarthest = 60;
  const std::vector<float> delays = scan.delays.empty() && spin_period > 0
                                        ? delays_by_order(scan.points, spin_period)
                                        : scan.delays;
  if (!delays.empty()) {
    const auto [first, last] = std::ranges::minmax(delays);
    first_delay = first;
    duration = last - first;
  }
  points.reserve(scan.points.size());
  for (size_t i = 0; i < scan.points.size(); ++i) {
    const double range = scan.points[i].squaredNorm();
    if (range < square(kNearest) || range > square(kFarthest)) continue;
    points.push_back({scan.points[i],
                      static_cast<float>(duration > 0 ? (delays[i] - first_delay) / duration : 1)});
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
