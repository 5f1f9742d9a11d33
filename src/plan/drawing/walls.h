// Tells the walls of a drawing from all else that is on it. Lengths are metres.
#pragma once

#include "plan/drawing/drawing.h"
#include "plan/drawing/swings.h"

namespace onplan {

/// The thickness given to a wall that is drawn as a single line.
inline constexpr double kLineThickness = 0.01;

inline constexpr double kThickestMasonry = 1.3;

struct Walls {
  Region solid;
  Region glazing;          ///< From the layers that are named as windows.
  std::vector<bool> used;  ///< For each pen.
};

/// `chosen` marks the pens that the user named. If it is empty, they are found.
Walls find_walls(const Drawing& drawing, const std::vector<Swing>& swings,
                 const std::vector<bool>& chosen);

/// The solid between lines that are all faces of walls.
Region solid_between(const std::vector<Segment>& faces, const Region& fills);

}  // namespace onplan
