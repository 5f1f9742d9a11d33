// Follows the robot from scan to scan by matching each to the last few keyframes. It drifts.
#pragma once

#include <deque>
#include <optional>

#include "match/align.h"
#include "slam/lidar/options.h"

namespace onplan {

class Tracker {
 public:
  struct Step {
    Rigid2 keyframe_from_base;  ///< From the last keyframe before this scan.
    bool is_keyframe = false;
    Mat3 covariance = Mat3::Zero();  ///< Of `keyframe_from_base`, for keyframes.
    bool matched = true;  ///< False where the scan fitted nothing and the motion is a guess.
    bool odometry_failed = false;  ///< It stood still while the scans moved, or it jumped.
    bool lost = false;  ///< After a gap, the scan could not be tied on. Nothing else then holds.
  };

  explicit Tracker(const LidarOptions& options) : options_(options) {}

  /// `gap` is the seconds of scans that are missing before this one.
  Step track(const Surface& scan, const std::optional<Rigid2>& odometry, double gap = 0);

 private:
  Alignment match(const Surface& scan, const Rigid2& motion, bool measured) const;
  std::optional<Alignment> match_after_gap(const Surface& scan, double gap) const;
  std::optional<Rigid2> measure(const std::optional<Rigid2>& odometry);
  Mat3 covariance_of(const Rigid2& motion, bool measured) const;
  void add_keyframe(const Surface& scan);

  LidarOptions options_;
  std::deque<Surface> keyframes_;
  SurfaceMap local_map_;
  Rigid2 pose_;
  Rigid2 keyframe_pose_;
  Rigid2 last_motion_;
  std::optional<Rigid2> last_odometry_;
  bool is_at_rest_ = false;
  Rigid2 pose_at_rest_;  // Where the robot was when the odometry last changed.
  double last_overlap_ = 1;
};

}  // namespace onplan
