// Settles a candidate on the plan's walls, and unbends it where the capture has drifted.
#pragma once

#include "place/candidates.h"
#include "place/fit.h"

namespace onplan {

struct Refined {
  Placement placement;
  Fit fit;
  double merit = 0;   ///< That of the fit, less the price of the bending that it took.
  double bend = 0;    ///< Root mean square metres from the closest placement with no bending.
  double spread = 0;  ///< Of a bare path: the same by which the walls leave it free to move.
  /// Of a bare path: it took strong drift to fit, or a scale that its clock speaks against.
  bool is_strained = false;
  bool is_pinned = false;  ///< Of a bare path: it was drawn through the pins.
  int crossings = 0;       ///< Of a bare path: how often it goes through a wall.
};

/// A few steps of gentle bending, at a tenth of the cost of `refine`.
Refined refine_roughly(const Plan& plan, const Evidence& evidence, const Candidate& candidate,
                       const PlaceOptions& options);

Refined refine(const Plan& plan, const Evidence& evidence, const Candidate& candidate,
               const PlaceOptions& options);

}  // namespace onplan
