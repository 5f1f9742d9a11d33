// A lidar map: short rigid stretches of scans, their poses, and the ties between them.
#pragma once

#include "capture/range_scan.h"
#include "core/trajectory.h"
#include "match/pose_graph.h"
#include "match/surface.h"
#include "slam/lidar/options.h"

namespace onplan {

struct Keyframe {
  Rigid2 submap_from_base;
  std::vector<Sweep> sweeps;  ///< Empty where the place was known well enough without them.
  Surface surface;            ///< `surface_of(sweeps)`.
};

struct Submap {
  std::vector<Keyframe> keyframes;
  SurfaceMap surface;  ///< That of the keyframes, fused.

  void fuse_keyframes(const LidarOptions& options);
  /// The keyframes' sweeps in the submap's frame.
  std::vector<Sweep> sweeps() const;
};

/// Where the robot was at one scan.
struct ScanPose {
  Nanoseconds time = 0;
  int submap = 0;
  int keyframe = 0;
  Rigid2 keyframe_from_base;
};

struct LidarMap {
  std::vector<Submap> submaps;
  std::vector<Rigid2> poses;  ///< `map_from_submap`.
  std::vector<Tie> ties;      ///< Those that close loops are doubtful.
  std::vector<ScanPose> path;  ///< Of the latest recording.

  Rigid2 map_from_base(const ScanPose& scan) const {
    return poses[scan.submap] * submaps[scan.submap].keyframes[scan.keyframe].submap_from_base *
           scan.keyframe_from_base;
  }
};

/// Takes out what error is left inside the submaps: fuses all keyframes into one surface, matches
/// each to it, and repeats. The ties of neighbouring submaps are left as they are.
void polish(LidarMap& map, const LidarOptions& options);

}  // namespace onplan
