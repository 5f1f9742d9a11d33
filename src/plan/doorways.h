// The openings that doors stand in, measured between the walls on either side.
#pragma once

#include "plan/storey.h"

namespace onplan {

struct Doorway {
  size_t door = 0;  ///< Its index among the storey's elements, as are those of the walls.
  Rectangle gap;    ///< Its x runs from jamb to jamb, and its y through the wall.
  std::array<size_t, 2> walls{};  ///< Those of the jambs at -x and at +x.
};

/// A door that has no wall on one side, as in a glass front, has none.
std::vector<Doorway> doorways_of(const Storey& storey);

}  // namespace onplan
