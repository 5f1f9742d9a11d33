// Checks and guesses a drawing's scale from what all buildings share: doors, walls and size.
#pragma once

#include "plan/drawing/drawing.h"

namespace onplan {

/// Lengths in the drawing's own unit.
struct Gauges {
  explicit Gauges(const Drawing& drawing);

  /// The log-likelihood, up to a constant, that one unit is this many metres.
  double likelihood(double metres) const;
  double likeliest() const;

  double size = 0;            ///< Across the bulk of the lines.
  double wall = 0;            ///< The usual distance between lines that run side by side, or 0.
  std::vector<double> doors;  ///< The radii of the swings.
};

/// The scales that the text states, such as 100 for "1:100" and 48 for `1/4" = 1'-0"`, the most
/// frequent first.
std::vector<double> printed_scales(const std::string& text);

}  // namespace onplan
