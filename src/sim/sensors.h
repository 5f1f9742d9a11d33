// The clock, the noise, the wheels and the 2D laser of a simulated robot.
#pragma once

#include "capture/range_scan.h"
#include "sim/exposure.h"

namespace onplan {

inline Vec3 normal_vector(Random& random, double sigma) {
  return {random.normal(sigma), random.normal(sigma), random.normal(sigma)};
}

inline Nanoseconds time_of_scan(size_t index, const SimOptions& options) {
  return options.start + std::llround(static_cast<double>(index) * kSecond / options.scan_rate);
}

/// Wheels of slightly wrong and unequal size, on a floor that lets them slip.
class Wheels {
 public:
  Wheels(double error, Random& random);

  /// What they make of a step.
  Rigid2 count(const Rigid2& step, Random& random) const;

 private:
  double error_;
  double distance_factor_;
  double turn_factor_;
  double turn_per_metre_;
};

/// `bias` is added to every range. The exposure may be null.
RangeScan take_scan(const Scene& scene, std::span<const Person> people, const Rigid2& base,
                    double bias, const SimOptions& options, Exposure* exposure, Random& random);

}  // namespace onplan
