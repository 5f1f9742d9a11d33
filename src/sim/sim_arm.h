// An arm under MuJoCo's physics, on the base of a `SimRobot`. Nothing is ever attached to the hand:
// friction alone holds a load. Its encoders, its camera's mount and its depths all have errors.
#pragma once

#include "arm/arm.h"
#include "sim/loose_things.h"

namespace onplan {

class SimArm : public Arm {
 public:
  /// What really happened.
  struct Score {
    /// Metres from the tool to the middle of the nearest thing, each time that the fingers closed.
    std::vector<double> grasp_errors;
    std::vector<std::string> collisions;  ///< What met what.
    int objects = 0;
    int placed = 0;  ///< On the floor and let go, at the spot for their kind.
  };

  /// The base has got there in so many seconds.
  virtual void advance(const Rigid2& plan_from_base, double seconds) = 0;

  virtual Score score() const = 0;
};

/// Strews things for each of the tasks.
std::unique_ptr<SimArm> make_sim_arm(const ArmDescription& arm, const Site& site,
                                     std::span<const step::PickAndPlace> tasks,
                                     const SimOptions& options, const Rigid2& plan_from_base);

}  // namespace onplan
