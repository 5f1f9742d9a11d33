// Gathers a tracker's keyframes into submaps, ties each to the one before, and closes loops.
#pragma once

#include "slam/lidar/loop_closer.h"
#include "slam/lidar/tracker.h"

namespace onplan {

class SubmapChain {
 public:
  explicit SubmapChain(const LidarOptions& options) : options_(options), closer_(map_, options) {}
  SubmapChain(const SubmapChain&) = delete;
  SubmapChain& operator=(const SubmapChain&) = delete;

  /// What was seen is in the frame of the base, and is kept of keyframes only.
  void add(Nanoseconds time, const Tracker::Step& step, std::span<const Sweep> sweeps,
           std::span<const Point3> upright = {});

  LidarMap finish();

 private:
  void move_origin_here();
  void finish_submap();

  LidarOptions options_;
  LidarMap map_;
  LoopCloser closer_;

  // The submap being gathered.
  std::vector<Sweep> sweeps_;
  std::vector<Point3> upright_;
  size_t keyframes_ = 0;
  Rigid2 keyframe_pose_;
  Mat3 covariance_ = Mat3::Zero();  // Of `keyframe_pose_`.
};

}  // namespace onplan
