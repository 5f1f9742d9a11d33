// A plausible SLAM map of a plan, with no simulation in time (Daher, 2020, section 3.2).
#pragma once

#include "core/polyline.h"
#include "core/random.h"
#include "sim/distortion/deformation.h"

namespace onplan {

struct DistortionOptions {
  bool by_ekf = true;
  double severity = 1;  ///< Of the sensors' errors.
  double range = 6;     ///< Metres. The laser sees the half circle ahead, as in the thesis.
  double cell = 0.05;   ///< Metres, of the map.
};

struct Distortion {
  OccupancyMap map;  ///< Its frame is the plan's at the start of the path.
  Deformation deformation;
  std::vector<Vec2> walls;  ///< Spots of the plan that were seen, evenly spread.
};

/// The map has no cells if the laser met no wall.
Distortion distort(const OccupancyMap& plan, const Polyline& path, const DistortionOptions& options,
                   Random& random);

}  // namespace onplan
