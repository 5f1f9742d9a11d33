// A lidar map: short rigid stretches of scans, their poses, and the ties between them.
#pragma once

#include "capture/range_scan.h"
#include "match/pose_graph.h"
#include "match/surface.h"
#include "slam/lidar/options.h"

namespace onplan {

/// A few keyframes, in the frame of the robot's base at the middle one.
struct Submap {
  Submap() = default;
  Submap(std::vector<Sweep> keyframe_sweeps, const LidarOptions& options);

  std::vector<Sweep> sweeps;  ///< None where the place was known well enough without them.
  SurfaceMap surface;         ///< That of the sweeps, fused.
};

/// Where the robot was at one scan.
struct ScanPose {
  Nanoseconds time = 0;
  int submap = 0;
  Rigid2 submap_from_base;
};

struct LidarMap {
  std::vector<Submap> submaps;
  std::vector<Rigid2> poses;   ///< `map_from_submap`.
  std::vector<Tie> ties;       ///< Those that close loops are doubtful.
  std::vector<ScanPose> path;  ///< Of the latest recording.
};

}  // namespace onplan
