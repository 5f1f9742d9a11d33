// What must be found out about a camera before its recording is tracked.
#pragma once

#include "slam/visual/visual_map.h"

namespace onplan::visual {

/// The footage's rig, with a mask over whatever travels with the camera, and a focal length that is
/// estimated if none is known.
Rig find_rig(const Footage& footage, Warnings& warnings, const Progress& progress);

// The steps of `find_rig`.

/// The rig's mask, less the places where the footage stays the same though the camera moves.
Mask without_carrier(const Footage& footage);

struct LensFit {
  Camera camera;
  double doubt = 1;  ///< The standard deviation of the focal length, as a share of it.
};

/// The focal length and the first radial coefficient that suit the map best.
LensFit fit_lens(const VisualMap& map, const Camera& camera);

}  // namespace onplan::visual
