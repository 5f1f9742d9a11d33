// Seeded random numbers. The standard distributions differ between libraries; these do not.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

namespace onplan {

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }

  /// Box and Muller, 1958.
  double normal(double sigma) {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return sigma * radius * std::cos(uniform(0, 2 * std::numbers::pi));
  }

  bool chance(double probability) { return uniform() < probability; }
  size_t index(size_t count) { return engine_() % count; }

 private:
  std::mt19937_64 engine_;
};

}  // namespace onplan
