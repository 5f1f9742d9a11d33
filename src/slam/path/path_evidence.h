// A bare path as evidence: a piece for each stride, and no surfaces.
#pragma once

#include "capture/path/camera_path.h"
#include "slam/evidence.h"

namespace onplan {

struct PathOptions {
  std::optional<Vec3> up;    ///< Roughly, if the user has told it.
  std::optional<int> level;  ///< The floor to place, from 1 at the lowest. Else the longest.
};

/// None if the part goes nowhere. The evidence is levelled, and scaled so that the walk has a usual
/// pace.
std::optional<Evidence> evidence_of(const CameraPath& path, const PathPart& part,
                                    const PathOptions& options, Warnings& warnings);

}  // namespace onplan
