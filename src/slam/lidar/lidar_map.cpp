#include "slam/lidar/lidar_map.h"

#include "slam/lidar/scan_surface.h"

namespace onplan {

Submap::Submap(std::vector<Sweep> keyframe_sweeps, const LidarOptions& options)
    : sweeps(std::move(keyframe_sweeps)),
      surface(fuse(surface_of(sweeps), options.fusion_radius).surface) {}

}  // namespace onplan
