// One sweep of a 2D laser as its driver reported it, and what each of its ranges means.
#pragma once

#include <limits>
#include <map>
#include <vector>

#include "core/geometry.h"
#include "core/time.h"

namespace onplan {

struct RangeScan {
  Nanoseconds stamp = 0;
  double first_angle = 0;
  double angle_step = 0;  ///< Negative for a laser that turns clockwise.
  double seconds_per_beam = 0;
  float min_range = 0;
  float max_range = std::numeric_limits<float>::infinity();
  std::vector<float> ranges;
};

/// Counts the kinds of beam in all scans of one laser, and so finds the constant that some drivers
/// write for "no return" without declaring it.
class RangeCensus {
 public:
  void add(const RangeScan& scan);

  /// Ranges from this one up are no returns; infinite where the driver uses no such constant.
  float no_return_range() const { return constant().first; }

  size_t hits() const { return hits_ - constant().second; }
  size_t no_returns() const { return no_returns_ + constant().second; }
  size_t invalid() const { return invalid_; }

 private:
  std::pair<float, size_t> constant() const;  // And the beams that it stands for.

  size_t hits_ = 0;
  size_t no_returns_ = 0;
  size_t invalid_ = 0;
  std::map<float, size_t, std::greater<>> longest_;  // How often each of the longest ranges came.
};

/// The returns of one laser in the robot's base frame, in the order of the beams. Beams with no
/// return are left out: glass and dark surfaces give none, so they prove no free space.
struct Sweep {
  Vec2 origin{0, 0};
  std::vector<Vec2> hits;
};

/// `motion` is where the base stood at the last beam, seen from where it stood at the first.
Sweep to_sweep(const RangeScan& scan, float no_return_range, const Rigid3& base_from_laser,
               const Rigid2& motion = {});

}  // namespace onplan
