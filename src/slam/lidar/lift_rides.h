// A ride in a lift looks like a halt, after which the same spot is on another storey.
#pragma once

#include "capture/recording.h"
#include "slam/evidence.h"

namespace onplan {

struct Interval {
  Nanoseconds start = 0;
  Nanoseconds end = 0;
};

enum class Rides {
  kPossible,  ///< The longest halt, those in a space as small as a car, and those after which walls
              ///< stand elsewhere.
  kCertain    ///< Those in such a space after which walls stand elsewhere.
};

/// The stretches of a recording between rides. Empty with none.
std::vector<Interval> stretches_between_rides(const Evidence& evidence, Rides which);

/// The scans of one stretch. `whole` must outlive it.
std::unique_ptr<Recording> stretch_of(const Recording& whole, const Interval& interval);

}  // namespace onplan
