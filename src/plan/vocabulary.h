// What the names of layers, materials and rooms mean, in the languages that drawings come in.
#pragma once

#include <string_view>

namespace onplan {

enum class Subject {
  kWall,
  kColumn,
  kDoor,
  kWindow,
  kGlass,
  kStair,
  kLift,
  kRack,
  kNote,
  kFitting,
  kPlan
};

/// Whether the name has a word for the subject. `kNote` is whatever is not there at a sensor's
/// height, even on a layer of walls: text, dimensions, footings, what is to be pulled down.
/// `kFitting` is furniture, finishes and the site. `kPlan` is a whole floor.
bool speaks_of(std::string_view name, Subject subject);

}  // namespace onplan
