#include "slam/visual/camera_evidence.h"

#include <algorithm>
#include <map>

#include "core/parallel.h"
#include "perceive/ground_grid.h"
#include "slam/cloud/cloud_sweep.h"
#include "slam/lidar/lidar_map.h"
#include "slam/lidar/scan_surface.h"
#include "slam/occupancy.h"
#include "slam/visual/wall_points.h"

namespace onplan::visual {
namespace {

class FloorScans {
 public:
  FloorScans(const CameraMap& map, const Floor& floor, double unit)
      : map_(map),
        floor_(floor),
        level_from_map_{Rigid3(Eigen::Translation3d(0, 0, -unit * floor.height)), unit},
        sweeps_(floor.keyframes.size()) {
    std::vector<Vec3> sparse;
    for (const int point : map.map.points_of(floor.keyframes))
      sparse.push_back(level_from_map_ * map.map.points[point].position);
    const WallFinder walls(sparse);
    for (const int keyframe : floor.keyframes) ground_.add(ground_rays(keyframe));
    parallel_for(sweeps_.size(), [&](size_t i) { sweeps_[i] = scan(floor.keyframes[i], walls); });
  }

  // A few keyframes that follow each other make a submap.
  LidarMap lidar_map(const LidarOptions& options) const {
    constexpr double kLongestSubmap = 2.5;  // Metres.
    LidarMap lidar{.floor = level_from_map_.scale * floor_.height};
    std::vector<int> submap_of(map_.map.keyframes.size(), kNone);
    std::vector<size_t> middles;
    for (size_t first = 0, end = 0; first < sweeps_.size(); first = end) {
      while (end < std::min(sweeps_.size(), first + 2 * options.submap_keyframes) &&
             (sweeps_[end].origin - sweeps_[first].origin).norm() < kLongestSubmap)
        submap_of[floor_.keyframes[end++]] = static_cast<int>(lidar.poses.size());
      const Rigid2& pose =
          lidar.poses.emplace_back(sweeps_[middles.emplace_back((first + end) / 2)].origin, 0);
      std::vector<Sweep> local;
      for (size_t i = first; i < end; ++i) append(local, pose.inverse(), std::array{current(i)});
      lidar.submaps.emplace_back(thin_sweeps(local, options), options);
    }
    tie_submaps(submap_of, middles, lidar);
    for (const FrameRecord& frame : map_.frames) {
      const int submap = frame.state == State::kTracking ? submap_of[frame.keyframe] : kNone;
      if (submap == kNone) continue;
      const Rigid3 pose = level_from_map_ * frame.pose;
      const Rigid2 spot(pose.translation().head<2>(), 0);
      lidar.path.push_back({frame.time, submap, lidar.poses[submap].inverse() * spot});
      lidar.attitudes.push_back(to_rigid3(spot.inverse()) * pose);
    }
    return lidar;
  }

  // Beams cross a region's border, so each side is drawn from its own keyframes alone.
  void redraw_renewed(OccupancyMap& grid) const {
    std::map<std::vector<bool>, OccupancyMap> drawn;  // By the regions that a cell lies in.
    for (int y = 0; y < grid.grid.height(); ++y) {
      for (int x = 0; x < grid.grid.width(); ++x) {
        const Vec2 point = grid.frame.centre({x, y});
        const Vec3 in_map = in_map_units(point);
        std::vector<bool> key;
        for (const Renewal& renewal : map_.renewals)
          key.push_back(renewal.region.contains(in_map.head<2>()));
        if (!drawn.contains(key)) {
          std::vector<Sweep> own{{point}};
          for (size_t i = 0; i < sweeps_.size(); ++i) {
            if (map_.is_current(floor_.keyframes[i], in_map)) own.push_back(sweeps_[i]);
          }
          drawn[key] = draw_occupancy(own, grid.frame.resolution);
        }
        grid.grid(x, y) = drawn[key].value_or(point, Occupancy::kUnknown);
      }
    }
  }

  // Floor that ends in no obstacle leaves no trace in a sweep.
  void mark_open_ground(OccupancyMap& grid) const {
    for (int y = 0; y < grid.grid.height(); ++y) {
      for (int x = 0; x < grid.grid.width(); ++x) {
        if (grid.grid(x, y) == Occupancy::kUnknown && ground_.is_open(grid.frame.centre({x, y})))
          grid.grid(x, y) = Occupancy::kFree;
      }
    }
  }

 private:
  std::vector<GroundRay> ground_rays(int index) const {
    const Keyframe& keyframe = map_.map.keyframes[index];
    std::vector<GroundRay> rays = local_map(keyframe.ground, level_from_map_ * keyframe.pose);
    std::erase_if(rays, [&](const GroundRay& ray) {
      return !map_.is_current(index, in_map_units(ray.open.to));
    });
    return rays;
  }

  Vec3 in_map_units(const Vec2& point) const {
    return Vec3(point.x(), point.y(), 0) / level_from_map_.scale;
  }

  Sweep current(size_t index) const {
    Sweep sweep = sweeps_[index];
    std::erase_if(sweep.hits, [&](const Vec2& hit) {
      return !map_.is_current(floor_.keyframes[index], in_map_units(hit));
    });
    return sweep;
  }

  // With no depths, each point that lies on a wall stands for a hand's breadth of it.
  Sweep scan(int index, const WallFinder& walls) const {
    constexpr double kFarthest = 12;  // Metres.
    constexpr double kStairs = 2.4;   // The camera is no higher over a floor.
    const Keyframe& keyframe = map_.map.keyframes[index];
    const Vec3 origin = level_from_map_ * Vec3(keyframe.pose.translation());
    std::vector<Vec3> points;
    for (const ColouredPoint& seen : map_.points_seen(index)) {
      const Vec3 point = level_from_map_ * Vec3(seen.position.cast<double>());
      if ((point - origin).norm() > kFarthest || origin.z() > kStairs) continue;
      if (!keyframe.cloud.empty()) {
        points.push_back(point);
      } else if (const std::optional<SurfacePoint> wall = walls.wall_at(point)) {
        for (const double along : {-0.06, -0.02, 0.02, 0.06}) {
          const Vec2 spot = wall->position + along * left_of(wall->normal);
          points.emplace_back(spot.x(), spot.y(), kCloudCutHeight);
        }
      }
    }
    for (const auto& [open, ends_at_foot] : ground_rays(index)) {
      if (ends_at_foot && ground_.is_obstacle(open.to))
        points.emplace_back(open.to.x(), open.to.y(), kCloudCutHeight);
    }
    return sweep_through(points, origin.head<2>());
  }

  void tie_submaps(std::span<const int> submap_of, std::span<const size_t> middles,
                   LidarMap& lidar) const {
    // For each metre. With no depths, the scale drifts too.
    const double slip = map_.map.keyframes[floor_.keyframes[0]].cloud.empty() ? 0.008 : 0.003;
    constexpr double kTurn = radians(0.05);
    for (int to = 1; to < std::ssize(middles); ++to) {
      std::vector<int> others{to - 1};
      for (const int each :
           map_.map.sharing(map_.map.keyframes[floor_.keyframes[middles[to]]].view, 30, 20)) {
        const int other = submap_of[each];
        if (other != kNone && other + 2 < to && others.size() < 3 &&
            std::ranges::count(others, other) == 0)
          others.push_back(other);
      }
      for (const int from : others) {
        const Rigid2 pose = lidar.poses[from].inverse() * lidar.poses[to];
        const Vec3 sigmas = Vec3(slip, slip, kTurn) * (0.5 + pose.translation().norm());
        lidar.ties.push_back({from, to, pose, sigmas.cwiseAbs2().cwiseInverse().asDiagonal()});
      }
    }
  }

  const CameraMap& map_;
  const Floor& floor_;
  Similarity3 level_from_map_;
  GroundGrid ground_;
  std::vector<Sweep> sweeps_;  // One for each of the floor's keyframes.
};

}  // namespace

Evidence evidence_of(const CameraMap& map, const Floor& floor, double unit) {
  constexpr double kGrainOfDepths = 0.02;  // Metres by which a whole wall may be misjudged.
  constexpr double kGrainOfPoints = 0.06;
  const LidarOptions options;
  const FloorScans scans(map, floor, unit);
  Evidence evidence = onplan::evidence_of(scans.lidar_map(options), options);
  evidence.level_from_capture = Eigen::Translation3d(0, 0, -floor.height);
  evidence.grain =
      map.map.keyframes[floor.keyframes[0]].cloud.empty() ? kGrainOfPoints : kGrainOfDepths;
  if (!map.renewals.empty()) scans.redraw_renewed(evidence.map);
  scans.mark_open_ground(evidence.map);
  return evidence;
}

}  // namespace onplan::visual
