// One mass on a spring and a damper, by Newmark's method of average acceleration.
#include <numbers>

#include "model.h"

void step(const Clock& clock, const Parameters& parameters, const Inputs& in, Outputs& out) {
  const double omega = 2 * std::numbers::pi * parameters.frequency;
  const double stiffness = omega * omega;  // All three are for each kilogram.
  const double damping = 2 * parameters.damping_ratio * omega;
  const double load = (in.wind.force + in.control.force) / parameters.mass;
  const double half = clock.step == 0 ? 0 : clock.interval / 2;

  tower::motion_t& motion = out.structure;  // It still holds the step before.
  if (clock.step == 0) motion.displacement = parameters.start_displacement;
  const double velocity = motion.velocity + half * motion.acceleration;
  const double displacement = motion.displacement + half * (motion.velocity + velocity);
  motion.acceleration = (load - damping * velocity - stiffness * displacement) /
                        (1 + half * damping + half * half * stiffness);
  motion.velocity = velocity + half * motion.acceleration;
  motion.displacement = displacement + half * half * motion.acceleration;
}
