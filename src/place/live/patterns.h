// Where a robot is, from the pattern of the landmarks that it has seen (Zhao and Cheah, 2023,
// sections 3.3.2 to 3.3.5).
#pragma once

#include "perceive/detection.h"
#include "plan/storey.h"

namespace onplan {

struct PatternMatch {
  /// Each seen landmark's position with that of its planned one. False ones are left out.
  std::vector<std::pair<Vec2, const Landmark*>> pairs;
  double cost = 0;  ///< Their equation 14.
};

/// Their algorithm 1, but a third of what was seen may be false. It returns the matches of three
/// pairs or more that have at most one fewer than the best, the cheapest first.
std::vector<PatternMatch> match_patterns(std::span<const Glimpse> seen,
                                         std::span<const Landmark> planned);

/// `plan_from_base` by trilateration from the last three pairs, and the heading from the last.
Rigid2 pose_from(const PatternMatch& match, const Rigid2& frame_from_base);

/// Moves a pose that is nearer to a wall than a robot can be, keeping its range to the last pair.
Rigid2 rectified(const Rigid2& pose, const PatternMatch& match, const Rigid2& frame_from_base,
                 const Storey& storey);

}  // namespace onplan
