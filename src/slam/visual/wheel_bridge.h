// One camera loses its way in a turn on the spot, which wheels measure well.
#pragma once

#include "core/feedback.h"
#include "slam/visual/camera_map.h"

namespace onplan::visual {

/// Joins pieces that are level and in metres, across a short loss of tracking.
void bridge_by_wheels(CameraMap& map, const Rig& rig, Warnings& warnings);

}  // namespace onplan::visual
