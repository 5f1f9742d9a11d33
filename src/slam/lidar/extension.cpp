#include "slam/lidar/loop_closer.h"
#include "slam/lidar/mapper.h"

namespace onplan {

bool extend_map(LidarMap& map, LidarMap addition, const Overlap& overlap,
                const LidarOptions& options) {
  const int old_count = static_cast<int>(map.submaps.size());
  const size_t old_ties = map.ties.size();
  for (Submap& submap : addition.submaps) map.submaps.push_back(std::move(submap));
  for (const Rigid2& pose : addition.poses) map.poses.push_back(overlap.map_from_addition * pose);

  const int anchor = old_count + overlap.submap;
  LoopCloser closer(map, options);
  for (int i = 0; i < old_count; ++i) {
    const double apart = (map.poses[i].translation() - map.poses[anchor].translation()).norm();
    if (apart < 2 * options.loop_reach) closer.tie(i, anchor, map.poses[anchor]);
  }
  if (map.ties.size() == old_ties) {
    map.submaps.resize(old_count);
    map.poses.resize(old_count);
    return false;
  }
  for (Tie tie : addition.ties) {
    tie.from += old_count;
    tie.to += old_count;
    map.ties.push_back(tie);
  }
  map.path = std::move(addition.path);
  map.attitudes = std::move(addition.attitudes);
  for (PathPose& scan : map.path) scan.piece += old_count;

  for (int i = anchor + 1; i < std::ssize(map.submaps); ++i) closer.close_loops(i, old_count);
  for (int i = anchor - 1; i >= old_count; --i) closer.close_loops(i, old_count);
  relax(map.poses, map.ties);
  return true;
}

}  // namespace onplan
