#include "slam/lidar/lidar_map.h"

#include "core/parallel.h"
#include "match/align.h"
#include "slam/occupancy.h"

namespace onplan {

void Submap::fuse_keyframes(const LidarOptions& options) {
  Surface all;
  for (const Keyframe& keyframe : keyframes) append(all, keyframe.submap_from_base, keyframe.surface);
  surface = SurfaceMap(fuse(all, options.fusion_radius).surface);
}

std::vector<Sweep> Submap::sweeps() const {
  std::vector<Sweep> all;
  for (const Keyframe& keyframe : keyframes) append(all, keyframe.submap_from_base, keyframe.sweeps);
  return all;
}

void polish(LidarMap& map, const LidarOptions& options) {
  // Holds a keyframe where the walls do not, as along a bare corridor.
  const Vec3 trust(0.02, 0.02, radians(1));
  const AlignOptions matching{
      .finest = {options.tolerance},
      .reach = options.tolerance,
      .prior = (options.tolerance * trust.cwiseInverse()).cwiseAbs2().asDiagonal()};
  for (int round = 0; round < options.polish_rounds; ++round) {
    Surface all;
    for (size_t i = 0; i < map.submaps.size(); ++i) {
      for (const Keyframe& keyframe : map.submaps[i].keyframes) {
        append(all, map.poses[i] * keyframe.submap_from_base, keyframe.surface);
      }
    }
    const SurfaceMap whole(fuse(all, options.fusion_radius).surface);
    parallel_for(map.submaps.size(), [&](size_t i) {
      for (Keyframe& keyframe : map.submaps[i].keyframes) {
        const Alignment alignment =
            align(whole, keyframe.surface, {map.poses[i] * keyframe.submap_from_base}, matching);
        keyframe.submap_from_base = map.poses[i].inverse() * alignment.target_from_source.rigid;
      }
    });
  }
  parallel_for(map.submaps.size(), [&](size_t i) { map.submaps[i].fuse_keyframes(options); });
}

}  // namespace onplan
