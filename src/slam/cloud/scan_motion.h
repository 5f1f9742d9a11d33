// The motion of a lidar during one scan, and the scan's points as they lie in time.
#pragma once

#include "capture/cloud_scan.h"
#include "core/motion.h"

namespace onplan {

/// Steady from one pose to another.
struct ScanMotion {
  Rigid3 begin = Rigid3::Identity();
  Rigid3 end = Rigid3::Identity();

  /// `begin` at 0 and `end` at 1. It runs on beyond them.
  Rigid3 at(double phase) const;
};

struct TimedPoint {
  Point3 position{0, 0, 0};
  float phase = 0;
};

/// A scan with its delays turned into phases. One without delays has all points at phase 1.
struct PhasedScan {
  /// With a `spin_period` in seconds, a scan without delays gets those of one steady turn about z.
  explicit PhasedScan(const CloudScan& scan, double spin_period = 0);

  Nanoseconds stamp = 0;
  double first_delay = 0;  ///< Seconds from the stamp to phase 0.
  double duration = 0;
  std::vector<TimedPoint> points;  ///< Without those on the carrier and those too far to trust.

  double phase_of_stamp() const { return duration > 0 ? -first_delay / duration : 1; }
};

/// The mean of the points in each cube of `size`.
std::vector<TimedPoint> thinned(std::span<const TimedPoint> points, double size);

/// Where the points lie in the frame of the motion's poses: the scan without its skew.
std::vector<Vec3> placed(std::span<const TimedPoint> points, const ScanMotion& motion);

}  // namespace onplan
