// A camera's map as a laser on the floor would have it: a virtual scan for each keyframe. The scans
// go with their keyframes, so whatever is drawn from them follows every correction.
#pragma once

#include "slam/evidence.h"
#include "slam/visual/settling.h"

namespace onplan::visual {

/// Of one floor of one piece. `unit` is the metres that one unit of the map is taken to be.
Evidence evidence_of(const CameraMap& map, const Floor& floor, double unit = 1);

}  // namespace onplan::visual
