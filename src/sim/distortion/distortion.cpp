#include "sim/distortion/distortion.h"

#include <map>

#include "core/parallel.h"
#include "sim/distortion/conversions.h"
#include "sim/distortion/error_models.h"
#include "slam/occupancy.h"

namespace onplan {
namespace {

// Each step turns first, and then goes straight.
std::vector<Rigid2> poses_along(const Polyline& path) {
  constexpr double kLongestStep = 0.4;  // Metres.
  constexpr double kLargestTurn = radians(60);
  std::vector<Rigid2> poses;
  for (const Vec2& goal : path) {
    if (poses.empty()) poses.emplace_back(goal, 0);
    const Segment way{poses.back().translation(), goal};
    if (way.length() < kLongestStep / 4) continue;
    const double heading = angle_of(way.direction());
    for (double turn = 0;
         std::abs(turn = wrap_angle(heading - poses.back().angle())) > kLargestTurn;)
      poses.push_back(poses.back() * Rigid2(0, 0, std::copysign(kLargestTurn, turn)));
    const int steps = static_cast<int>(std::ceil(way.length() / kLongestStep));
    for (int i = 1; i <= steps; ++i)
      poses.emplace_back(way.from + (way.to - way.from) * i / steps, heading);
  }
  return poses;
}

Sweep true_sweep(const OccupancyMap& plan, const Rigid2& pose, double range) {
  constexpr int kBeams = 180;
  const double cell = plan.frame.resolution;
  const Rigid2 on_grid = plan.frame.world_from_grid.inverse() * pose;
  Sweep sweep{pose.translation()};
  for (int beam = 0; beam < kBeams; ++beam) {
    const Vec2 way = unit_vector(kPi * ((beam + 0.5) / kBeams - 0.5));
    walk_ray(on_grid.translation() / cell, on_grid.rotate(way), range / cell,
             [&](const Cell& at, double distance) {
               if (plan.grid.value_or(at, {}) != Occupancy::kOccupied) return true;
               if (distance > 0) sweep.hits.push_back(pose * Vec2(cell * distance * way));
               return false;
             });
  }
  return sweep;
}

// The first hit in each cell of a lattice is a landmark.
class WallSpots {
 public:
  explicit WallSpots(double spacing) : spacing_(spacing) {}

  // The landmarks that a sweep shows, of which a few are enough for a pose.
  std::vector<int> seen_in(const Sweep& sweep) {
    constexpr size_t kMostKnown = 4;
    std::vector<int> seen;
    const int known = static_cast<int>(positions.size());
    for (const Vec2& hit : sweep.hits) {
      const Cell cell = floor_cell(hit / spacing_);
      const auto [entry, is_new] = numbers_.try_emplace({cell.x(), cell.y()}, positions.size());
      if (is_new) positions.push_back(hit);
      if (entry->second < known && std::ranges::count(seen, entry->second) == 0)
        seen.push_back(entry->second);
    }
    std::vector<int> chosen(std::min(seen.size(), kMostKnown));
    for (size_t i = 0; i < chosen.size(); ++i)
      chosen[i] = seen[(2 * i + 1) * seen.size() / (2 * chosen.size())];
    for (int number = known; number < std::ssize(positions); ++number) chosen.push_back(number);
    return chosen;
  }

  std::vector<Vec2> positions;

 private:
  double spacing_;
  std::map<std::pair<int, int>, int> numbers_;
};

// The filter's time grows with the square of their number, so a large plan has them further apart.
double spacing_for(std::span<const Sweep> sweeps) {
  constexpr size_t kMostLandmarks = 400;
  for (double spacing = 1;; spacing *= 1.4) {
    WallSpots spots(spacing);
    for (size_t i = 0; i < sweeps.size(); i += 4) spots.seen_in(sweeps[i]);
    if (spots.positions.size() <= kMostLandmarks) return spacing;
  }
}

Sweep as_mapped(const Sweep& sweep, const Deformation& deformation, double range, Random& random) {
  Sweep mapped{deformation(sweep.origin)};
  for (const Vec2& hit : sweep.hits) {
    const Vec2 beam = deformation(hit) - mapped.origin;
    if (const auto echo = LaserErrors::echo(beam.norm(), range, random))
      mapped.hits.emplace_back(mapped.origin + *echo * beam.normalized());
  }
  return mapped;
}

}  // namespace

Distortion distort(const OccupancyMap& plan, const Polyline& path, const DistortionOptions& options,
                   Random& random) {
  const std::vector<Rigid2> poses = poses_along(path);
  std::vector<Sweep> sweeps(poses.size());
  parallel_for(poses.size(),
               [&](size_t i) { sweeps[i] = true_sweep(plan, poses[i], options.range); });

  const LaserErrors laser(options.severity, random);
  const WheelErrors wheels(options.severity, random);
  const double spacing = spacing_for(sweeps);
  WallSpots spots(spacing);
  std::vector<Halt> halts(poses.size());
  for (size_t i = 0; i < poses.size(); ++i) {
    const Rigid2 step = poses[std::max<size_t>(i, 1) - 1].inverse() * poses[i];
    halts[i].step = {step.translation().norm(), step.angle()};
    halts[i].counted = wheels.counted(halts[i].step, random);
    for (const int landmark : spots.seen_in(sweeps[i])) {
      const Vec2 error{random.normal(kSightSigma), random.normal(kSightSigma)};
      halts[i].sights.push_back(
          {landmark, laser.misread(poses[i].inverse() * spots.positions[landmark]) +
                         options.severity * error});
    }
  }
  if (spots.positions.empty()) return {};

  Box2 reach = bounds_of(spots.positions).extend(bounds_of(path));
  reach = {reach.min().array() - spacing, reach.max().array() + spacing};
  const std::vector<Vec2> mapped =
      options.by_ekf ? landmarks_by_ekf(poses[0], halts) : landmarks_by_shares(poses[0], halts);
  Deformation deformation = deformation_through(spots.positions, mapped, reach, 2.5 * spacing);
  for (Sweep& sweep : sweeps) sweep = as_mapped(sweep, deformation, options.range, random);
  return {draw_occupancy(sweeps, options.cell), std::move(deformation), std::move(spots.positions)};
}

}  // namespace onplan
