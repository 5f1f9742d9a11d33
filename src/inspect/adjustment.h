// One least-squares problem for the poses of the pieces and the offsets of the members. Drift is
// smooth along the ties and a misplaced wall is not, which is what tells them apart.
#pragma once

#include "inspect/deviation.h"
#include "inspect/recognition.h"

namespace onplan {

/// The sizes of the errors, which are estimated from the data.
struct Scatter {
  double stiffness = 30;       ///< How many times better the ties are than they claim.
  double workmanship = 0.008;  ///< Metres by which a member that is not misplaced misses its place.
  double roughness = 0.008;    ///< Metres by which half a metre of surface misses its member.
  double thickness = 0.002;    ///< Metres by which each side of a wall stands proud of its plan.
};

struct Adjustment {
  Placement placement;
  Scatter scatter;
  double swell = 0;  ///< Metres by which all things seem thicker than they are, on each side.
  /// For each member, the three parts of its motion, each as the others place it: the belief that
  /// it and the rest of its line are where they should be is left out of its own figure. None where
  /// nothing shows it.
  std::vector<std::array<std::optional<Measured>, 3>> motions;
  std::vector<Mat3> pose_covariances;  ///< Of (x, y, angle) of each piece, in the plan's frame.

  /// The standard deviation, along `direction`, of where a piece puts a point of the plan.
  double sigma_at(int piece, const Vec2& point, const Vec2& direction) const;
};

struct AdjustOptions {
  bool free_scale = false;
  double grain = 0;  ///< Metres a cell, if the plan or the capture is a grid.
};

/// Improves on `before`, under whose placement the sightings lie.
Adjustment adjust(const Evidence& evidence, const Adjustment& before, const Sightings& sightings,
                  std::span<const Member> members, std::span<const Recognition> recognitions,
                  const AdjustOptions& options);

}  // namespace onplan
