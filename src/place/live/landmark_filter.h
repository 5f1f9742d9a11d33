// Merges the many glimpses of a landmark into one, and leaves out those that do not recur.
#pragma once

#include <vector>

#include "perceive/detection.h"

namespace onplan {

class LandmarkFilter {
 public:
  /// `travelled` is the metres that the robot has come by now.
  void add(std::span<const Glimpse> glimpses, const Rigid2& frame_from_base, double travelled);

  /// Forgets those that were last seen before the robot had come so far.
  void forget_before(double travelled);

  /// In that frame, in the order in which they were first seen.
  std::vector<Glimpse> confirmed() const;

  /// Whether anything was glimpsed about there, if only once.
  bool has_glimpsed(const Vec2& point) const;

 private:
  struct Track {
    Vec2 position{0, 0};
    double information = 0;
    std::array<int, kSeenKinds.size()> votes{};
    double last_seen = 0;
  };

  std::vector<Track> tracks_;
};

/// The standard deviation of a glimpse's place, in metres.
inline double sigma_of(const Glimpse& glimpse) { return 0.06 + 0.03 * glimpse.position.norm(); }

}  // namespace onplan
