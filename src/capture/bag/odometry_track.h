// Odometry as a function of time.
#pragma once

#include <optional>
#include <vector>

#include "capture/clock.h"
#include "core/geometry.h"

namespace onplan {

class OdometryTrack {
 public:
  OdometryTrack() = default;
  OdometryTrack(const Timeline& timeline, const std::vector<Rigid2>& poses);

  /// Interpolates. Gives nothing outside the track and within its gaps.
  std::optional<Rigid2> at(Nanoseconds time) const;

 private:
  struct Sample {
    Nanoseconds time;
    Rigid2 pose;
  };
  std::vector<Sample> samples_;
};

}  // namespace onplan
