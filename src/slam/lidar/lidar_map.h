// A lidar map: short rigid stretches of scans, their poses, and the ties between them.
#pragma once

#include "slam/evidence.h"
#include "slam/lidar/options.h"

namespace onplan {

/// A few keyframes, in the frame of the robot's base at the middle one.
struct Submap {
  Submap() = default;
  Submap(std::vector<Sweep> keyframe_sweeps, const LidarOptions& options);

  std::vector<Sweep> sweeps;    ///< None where the place was known well enough without them.
  SurfaceMap surface;           ///< That of the sweeps, fused.
  std::vector<Point3> upright;  ///< As a piece has them.
};

struct LidarMap {
  std::vector<Submap> submaps;
  std::vector<Rigid2> poses;   ///< `map_from_submap`.
  std::vector<Tie> ties;       ///< Those that close loops are doubtful.
  std::vector<PathPose> path;  ///< Of the latest recording.

  // Of a 3D recording, as `Evidence` has them. They are not saved.
  std::vector<Rigid3> attitudes;
  double floor = 0;
};

/// Each submap becomes a piece. A map that is moved in has no sweep copied.
Evidence evidence_of(LidarMap map, const LidarOptions& options);

}  // namespace onplan
