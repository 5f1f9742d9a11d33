// Keeps a known pose on the plan from scan to scan: a Kalman filter, whose correction is an
// alignment of the scan with the walls.
#pragma once

#include "place/live/estimator.h"
#include "place/live/trail.h"

namespace onplan {

class Follower {
 public:
  Follower(const ChartFloor& floor, const Rigid2& pose);

  /// Returns the share of the scan that lies on the plan's walls, less that which passes through.
  double update(const Look& look, const Rigid2& motion, std::span<const Glimpse> glimpses);

  Rival rival() const { return {floor_->index, pose_, 1}; }
  /// On the plan.
  Mat3 covariance() const;

 private:
  void correct_by(const Glimpse& glimpse);
  void measure_swelling(std::span<const SurfacePoint> sample);
  double agreement_of(std::span<const SurfacePoint> sample) const;

  const ChartFloor* floor_;
  Rigid2 pose_;
  Mat3 covariance_;  // In the base's frame.
  double last_matched_ = 0;
  // Metres by which the plan's walls are fatter than the laser finds them, as a SLAM map's are. A
  // laser that looks ahead would otherwise put the robot too far back.
  double swelling_ = 0;
};

}  // namespace onplan
