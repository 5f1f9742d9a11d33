#include "slam/lidar/lidar_map.h"

#include "slam/lidar/scan_surface.h"
#include "slam/occupancy.h"

namespace onplan {

Submap::Submap(std::vector<Sweep> keyframe_sweeps, const LidarOptions& options)
    : sweeps(std::move(keyframe_sweeps)),
      surface(fuse(surface_of(sweeps), options.fusion_radius).surface) {}

Evidence evidence_of(LidarMap map, const LidarOptions& options) {
  Evidence evidence{.poses = map.poses,
                    .ties = std::move(map.ties),
                    .path = std::move(map.path),
                    .floor = map.floor,
                    .level_from_capture = Eigen::Affine3d(Eigen::Translation3d(0, 0, -map.floor)),
                    .attitudes = std::move(map.attitudes)};
  Surface all;
  std::vector<int> seen_by;
  for (int i = 0; i < std::ssize(map.submaps); ++i) {
    Submap submap = std::move(map.submaps[i]);
    evidence.pieces.push_back(
        {.sweeps = std::move(submap.sweeps), .upright = std::move(submap.upright)});
    append(all, map.poses[i], submap.surface.points());
    seen_by.resize(all.size(), i);
  }
  std::vector<PosedSweeps> sweeps;
  for (size_t i = 0; i < evidence.pieces.size(); ++i)
    sweeps.push_back({map.poses[i], evidence.pieces[i].sweeps});
  evidence.map = draw_occupancy(sweeps, options.resolution);
  evidence.share_out_open_space();

  // Of the submaps that saw a spot, the nearest saw it best.
  const Fused fused = fuse(all, options.fusion_radius);
  const auto range_of = [&](size_t i) {
    return (all[i].position - map.poses[seen_by[i]].translation()).squaredNorm();
  };
  std::vector<size_t> best_view(fused.surface.size(), all.size());
  for (size_t i = 0; i < all.size(); ++i) {
    size_t& best = best_view[fused.index_of[i]];
    if (best == all.size() || range_of(i) < range_of(best)) best = i;
  }
  // What other beams or the robot itself went through was passing by.
  constexpr double kSmallestRobot = 0.15;  // Its radius.
  Surface driven;
  for (const PathPose& pose : evidence.path) driven.push_back({evidence.position_of(pose)});
  const SurfaceMap track(fuse(driven, options.fusion_radius).surface);
  const auto stood_still = [&](const SurfacePoint& point) {
    if (track.nearest({point.position, {0, 0}}, kSmallestRobot) != nullptr) return false;
    return std::ranges::any_of(std::array{0.0, -options.resolution}, [&](double ahead) {
      return evidence.map.value_or(point.position + ahead * point.normal, {}) != Occupancy::kFree;
    });
  };
  for (const size_t i : best_view) {
    if (!stood_still(all[i])) continue;
    evidence.pieces[seen_by[i]].surface.push_back(map.poses[seen_by[i]].inverse() * all[i]);
  }
  return evidence;
}

}  // namespace onplan
