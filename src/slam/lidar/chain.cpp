#include "slam/lidar/chain.h"

#include <Eigen/LU>
#include <utility>

#include "slam/occupancy.h"

namespace onplan {
namespace {

void append(std::vector<Point3>& points, const Rigid2& points_from_part,
            std::span<const Point3> part) {
  const Eigen::Isometry3f motion = to_rigid3(points_from_part).cast<float>();
  for (const Point3& point : part) points.push_back(motion * point);
}

}  // namespace

void SubmapChain::add(Nanoseconds time, const Tracker::Step& step, std::span<const Sweep> sweeps,
                      std::span<const Point3> upright) {
  if (step.is_keyframe && keyframes_ == options_.submap_keyframes) finish_submap();
  const Rigid2 pose = keyframe_pose_ * step.keyframe_from_base;
  map_.path.push_back({time, static_cast<int>(map_.submaps.size()), pose});
  if (!step.is_keyframe) return;
  const Mat3 carry = adjoint(step.keyframe_from_base.inverse());
  covariance_ = carry * covariance_ * carry.transpose() + step.covariance;
  keyframe_pose_ = pose;
  append(sweeps_, pose, sweeps);
  append(upright_, pose, upright);
  if (++keyframes_ == options_.submap_keyframes / 2) move_origin_here();
}

LidarMap SubmapChain::finish() {
  finish_submap();
  relax(map_.poses, map_.ties);
  return std::move(map_);
}

// Until its middle keyframe comes, a submap is held in the frame of the one before.
void SubmapChain::move_origin_here() {
  const Rigid2 old_from_new = std::exchange(keyframe_pose_, {});
  const int submap = static_cast<int>(map_.submaps.size());
  append(sweeps_, old_from_new.inverse(), std::exchange(sweeps_, {}));
  append(upright_, old_from_new.inverse(), std::exchange(upright_, {}));
  for (auto scan = map_.path.rbegin(); scan != map_.path.rend() && scan->piece == submap; ++scan)
    scan->piece_from_base = old_from_new.inverse() * scan->piece_from_base;
  if (submap > 0) map_.ties.push_back({submap - 1, submap, old_from_new, covariance_.inverse()});
  map_.poses.push_back(submap > 0 ? map_.poses.back() * old_from_new : old_from_new);
  covariance_.setZero();
}

void SubmapChain::finish_submap() {
  const int submap = static_cast<int>(map_.submaps.size());
  if (std::ssize(map_.poses) == submap) move_origin_here();
  upright_.shrink_to_fit();
  map_.submaps.emplace_back(std::exchange(sweeps_, {}), options_).upright =
      std::exchange(upright_, {});
  keyframes_ = 0;
  if (closer_.close_loops(submap, submap) >= options_.most_visits) map_.submaps.back() = {};
}

}  // namespace onplan
