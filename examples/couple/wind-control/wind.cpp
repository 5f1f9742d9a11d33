// Gusts as a sum of waves with random phases, whose sizes follow Kaimal's spectrum.
#include <cmath>
#include <numbers>
#include <random>

#include "model.h"

void step(const Clock& clock, const Parameters& parameters, const Inputs& /*in*/, Outputs& out) {
  constexpr int kWaves = 600;
  constexpr double kBand = 0.005;  // Hz
  constexpr double kAirDensity = 1.225;
  constexpr double kRiseTime = 5;
  constexpr double kTurn = 2 * std::numbers::pi;

  std::mt19937 phases(static_cast<unsigned>(parameters.seed));
  const double passage = parameters.length_scale / std::max(parameters.mean_speed, 1.0);
  double gust = 0;
  for (int wave = 0; wave < kWaves; ++wave) {
    const double frequency = (wave + 0.5) * kBand;
    const double density = 4 * passage / std::pow(1 + 6 * frequency * passage, 5.0 / 3);
    const double phase = static_cast<double>(phases()) / 0x1p32;
    gust += std::sqrt(2 * density * kBand) * std::cos(kTurn * (frequency * clock.time + phase));
  }
  const double speed = std::min(clock.time / kRiseTime, 1.0) * parameters.mean_speed *
                       (1 + parameters.intensity * gust);
  out.wind.speed = speed;
  out.wind.force = 0.5 * kAirDensity * parameters.drag_area * speed * std::abs(speed);
}
