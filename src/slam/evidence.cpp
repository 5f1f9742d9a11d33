#include "slam/evidence.h"

#include <algorithm>

#include "slam/occupancy.h"

namespace onplan {
namespace {

OccupancyMap mirrored(const OccupancyMap& map) {
  const int height = map.grid.height();
  OccupancyMap result{{map.grid.width(), height}, map.frame};
  for (int y = 0; y < height; ++y) {
    std::copy_n(&map.grid(0, y), map.grid.width(), &result.grid(0, height - 1 - y));
  }
  result.frame.world_from_grid =
      mirrored(map.frame.world_from_grid * Rigid2(0, height * map.frame.resolution, 0));
  return result;
}

}  // namespace

Surface Evidence::surface() const {
  Surface all;
  for (size_t i = 0; i < pieces.size(); ++i) append(all, poses[i], pieces[i].surface);
  return all;
}

std::pair<Vec2, size_t> Evidence::position_at(Nanoseconds time) const {
  const auto later =
      std::ranges::lower_bound(path.begin(), path.end() - 1, time, {}, &PathPose::time);
  const auto earlier = later - (later != path.begin());
  const double share = std::clamp(
      to_seconds(time - earlier->time) / std::max(to_seconds(later->time - earlier->time), 1e-9),
      0.0, 1.0);
  return {(1 - share) * position_of(*earlier) + share * position_of(*later),
          (share < 0.5 ? earlier : later)->piece};
}

std::vector<Vec2> Evidence::open_points() const {
  std::vector<Vec2> all;
  for (size_t i = 0; i < pieces.size(); ++i) {
    for (const Vec2& point : pieces[i].open) all.push_back(poses[i] * point);
  }
  return all;
}

void Evidence::share_out_open_space() {
  // Nearer to what was seen, a wall of the plan may be the same wall a little off.
  constexpr double kClearance = 0.3;
  Surface origins;
  for (const Rigid2& pose : poses) origins.push_back({pose.translation()});
  const SurfaceMap index(std::move(origins));
  for (const Vec2& point : onplan::open_points(map, kOpenSpacing, kClearance)) {
    if (const SurfacePoint* origin = index.nearest({point, {0, 0}}, 100)) {
      const size_t piece = origin - index.points().data();
      pieces[piece].open.push_back(poses[piece].inverse() * point);
    }
  }
}

Evidence outline_of(const Evidence& evidence) {
  Evidence outline{.poses = evidence.poses,
                   .ties = evidence.ties,
                   .path = evidence.path,
                   .grain = evidence.grain,
                   .is_mirrored = evidence.is_mirrored};
  for (const Piece& piece : evidence.pieces)
    outline.pieces.push_back({.surface = piece.surface, .open = piece.open});
  return outline;
}

Evidence mirrored(Evidence evidence) {
  const auto reflect = [](auto& thing) { thing = mirrored(thing); };
  for (Piece& piece : evidence.pieces) {
    for (SurfacePoint& point : piece.surface) {
      reflect(point.position);
      reflect(point.normal);
    }
    std::ranges::for_each(piece.open, reflect);
    std::ranges::for_each(piece.sparse, reflect);
    reflect(piece.stride);
    for (Point3& point : piece.upright) point.y() = -point.y();
    for (Sweep& sweep : piece.sweeps) {
      reflect(sweep.origin);
      std::ranges::for_each(sweep.hits, reflect);
    }
  }
  std::ranges::for_each(evidence.poses, reflect);
  const Mat3 signs = Vec3(1, -1, -1).asDiagonal();
  for (Tie& tie : evidence.ties) {
    reflect(tie.pose);
    tie.information = signs * tie.information * signs;
  }
  for (PathPose& pose : evidence.path) reflect(pose.piece_from_base);
  const Eigen::Matrix4d flip = Eigen::Vector4d(1, -1, 1, 1).asDiagonal();
  for (Rigid3& attitude : evidence.attitudes) attitude.matrix() = flip * attitude.matrix() * flip;
  evidence.map = mirrored(evidence.map);
  evidence.is_mirrored = !evidence.is_mirrored;
  return evidence;
}

}  // namespace onplan
