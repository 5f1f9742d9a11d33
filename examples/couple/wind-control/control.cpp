// An active damper. It rests while the swing is small, and works harder as that nears the limit.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "model.h"

void step(const Clock& /*clock*/, const Parameters& parameters, const Inputs& in, Outputs& out) {
  constexpr double kRestsBelow = 0.25;  // Of the limit.
  if (!parameters.enabled) return;
  const double omega = 2 * std::numbers::pi * parameters.frequency;
  const double swing = std::hypot(in.structure.acceleration, omega * in.structure.velocity);
  const double effort =
      std::clamp((swing / parameters.limit - kRestsBelow) / (1 - kRestsBelow), 0.0, 1.0);
  out.control.force = std::clamp(0 - effort * parameters.gain * in.structure.velocity,
                                 -parameters.greatest_force, parameters.greatest_force);
}
