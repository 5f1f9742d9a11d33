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
  };

  explicit Tracker(const LidarOptions& options) : options_(options) {}

  Step track(const Surface& scan, const std::optional<Rigid2>& odometry);

 private:
  Alignment match(const Surface& scan, const Rigid2& motion, bool measured) const;
  Mat3 covariance_of(const Rigid2& motion, bool measured) const;
  void add_keyframe(const Surface& scan);

  LidarOptions options_;
  std::deque<Surface> keyframes_;
  SurfaceMap local_map_;
  Rigid2 pose_;
  Rigid2 keyframe_pose_;
  Rigid2 last_motion_;
  std::optional<Rigid2> last_odometry_;
  double last_overlap_ = 1;
};

}  // namespace onplan
