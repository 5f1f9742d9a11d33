#include "inspect/sightings.h"

#include "core/morphology.h"

namespace onplan {

OpenSpace::OpenSpace(OccupancyMap seen, bool may_hold_lost_beams)
    : map_(std::move(seen)), may_hold_lost_beams_(may_hold_lost_beams) {
  constexpr double kBlur = 0.05;  // Metres.
  near_obstacle_ =
      dilate(mask_of(map_.grid, Occupancy::kOccupied),
             std::max(1, static_cast<int>(std::lround(kBlur / map_.frame.resolution))));
}

bool OpenSpace::is_open(const Segment& line) const {
  const Polyline spots = line.samples(map_.frame.resolution);
  const auto is_free = [&](const Vec2& spot) {
    return map_.value_or(spot, {}) == Occupancy::kFree;
  };
  return 5 * std::ranges::count_if(spots, is_free) >= 4 * std::ssize(spots) && !is_blocked(line);
}

bool OpenSpace::is_blocked(const Segment& line) const {
  return std::ranges::any_of(line.samples(map_.frame.resolution), [&](const Vec2& spot) {
    return near_obstacle_.value_or(map_.frame.cell_at(spot), 0) != 0;
  });
}

bool OpenSpace::is_proven(const Segment& line) const {
  constexpr int kRaysToEachSide = 4;
  constexpr double kBetweenRays = radians(15);
  constexpr int kFewestHits = 3;
  constexpr double kWidestShadow = 0.15;  // Metres of unknown space that a ray may cross.
  const double cell = map_.frame.resolution;
  const auto ends_on_obstacle = [&](double heading) {
    bool hits = false;
    double last_free = 0;
    walk_ray(map_.frame.to_cells(line.middle()),
             Rigid2(0, 0, heading - map_.frame.world_from_grid.angle()).rotate({1, 0}), INFINITY,
             [&](const Cell& at, double distance) {
               const Occupancy state = map_.grid.value_or(at, {});
               if (state == Occupancy::kFree) last_free = distance;
               hits = state == Occupancy::kOccupied;
               return !hits && distance - last_free < 1.5 + kWidestShadow / cell;
             });
    return hits;
  };
  const auto is_enclosed = [&](double heading) {
    int hits = 0;
    for (int i = -kRaysToEachSide; i <= kRaysToEachSide; ++i)
      hits += ends_on_obstacle(heading + i * kBetweenRays);
    return hits >= kFewestHits;
  };
  const double ahead = angle_of(line.direction());
  return !may_hold_lost_beams_ || (is_enclosed(ahead) && is_enclosed(ahead + kPi));
}

double share_of_floor_seen(const Raster<Ground>& ground, const OccupancyMap& seen) {
  const int stride = std::max(1, static_cast<int>(0.1 / ground.frame.resolution));
  double floor = 0;
  double known = 0;
  for (int y = 0; y < ground.grid.height(); y += stride) {
    for (int x = 0; x < ground.grid.width(); x += stride) {
      if (ground.grid(x, y) != Ground::kFloor) continue;
      ++floor;
      known += seen.value_or(ground.frame.centre({x, y}), {}) != Occupancy::kUnknown;
    }
  }
  return known / std::max(floor, 1.0);
}

Sightings::Sightings(const Evidence& evidence, const Placement& placement) {
  Surface all;
  for (int i = 0; i < std::ssize(evidence.pieces); ++i) {
    const Similarity2 plan_from_piece = placement.plan_from_piece(i);
    for (const SurfacePoint& point : evidence.pieces[i].surface) {
      all.push_back({plan_from_piece * point.position, plan_from_piece.rigid.rotate(point.normal),
                     point.flat});
    }
    piece_of.resize(all.size(), i);
  }
  surface = SurfaceMap(std::move(all));
}

}  // namespace onplan
