// What a storey's walls enclose, and the rooms into which they divide it.
#pragma once

#include "plan/element.h"

namespace onplan {

/// Metres. A wider gap in the outer wall lets the outside in.
inline constexpr double kWidestOpening = 4;

struct Inside {
  Mask cells;  ///< Walls included.
  std::vector<Room> rooms;
};

/// `shut` has the walls, windows and doors, with a margin of half the widest opening or more.
Inside find_inside(const Raster<std::uint8_t>& shut);

}  // namespace onplan
