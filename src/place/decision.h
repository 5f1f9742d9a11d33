// The one rule by which a survey, a bare path and a robot are located. It asks whether the capture
// was made on this plan at all, and then whether one place stands out among the others.
#pragma once

#include <array>
#include <cmath>

#include "onplan/status.h"

namespace onplan {

/// The probability from which a placement is an answer.
inline constexpr double kSure = 0.99;

/// What speaks for a placement being no accident. None of it depends on a hint. docs/method.md
/// defines the values, of which surfaces and bare paths each have their own.
struct Indicators {
  bool of_path = false;
  std::array<double, 5> values{};
  double log_of_tries = 0;  ///< Of how many unknown scales had a chance to fit by luck.
  /// From 0 to 1: how far it looks like the best of many near misses, as in a building of the same
  /// corridors and room depths.
  double resemblance = 0;
};

/// The log odds that the capture was made on this plan.
double log_odds_of_presence(const Indicators& indicators);

/// `presence` is the probability of that, and `share` the part of it which the best place holds.
Status decide(double presence, double share);

inline double probability_of(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

}  // namespace onplan
