// The step `pick` (Asadi, 2019, study 5): by the plan to an area, by sight to each thing in it, and
// with that to the spot for its kind.
#pragma once

#include "robot/manipulator.h"

namespace onplan {

/// What lasts from one such step to the next.
struct Picking {
  Manipulator hand;
  std::vector<Thing> known;  ///< All that it has seen on the floor or laid there, on the plan.
};

/// Returns a remark. A thing that cannot be moved fails the step once the others are done. Unless
/// the mission fails, the arm ends folded and empty.
std::string pick_and_place(const step::PickAndPlace& task, Driver& driver, Picking& picking,
                           std::vector<Handling>& log);

}  // namespace onplan
