// What a replay shows besides the robot itself, as the robot knows it.
#pragma once

#include "perceive/things.h"
#include "robot/air/aircraft.h"

namespace onplan {

struct Crew {
  struct Flier {
    Rigid2 pose;  ///< In the base's frame.
    double height = 0;
    FlightState state = FlightState::kTakingOff;
  };

  std::optional<Flier> drone;
  std::vector<Belief> teammates;  ///< Each with its likeliest place only.
  std::vector<Vec3> arm;          ///< Its joints and its tool, in the base's frame.
  std::optional<Thing> held;      ///< In that frame too.
  std::vector<Thing> things;      ///< On the plan.
};

}  // namespace onplan
