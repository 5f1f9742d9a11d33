#include "slam/cloud/cloud_sweep.h"

#include <algorithm>

#include "capture/cloud_scan.h"

namespace onplan {

Sweep sweep_through(std::span<const Vec3> points, const Vec2& origin) {
  constexpr size_t kBeams = 720;
  constexpr double kLowest = 0.3;    // Metres: clear of the floor,
  constexpr double kHighest = 1.95;  // and of the heads of doors.
  constexpr double kHeightStep = 0.2;
  struct Beam {
    double miss = std::numeric_limits<double>::infinity();  // Of the height of its best point.
    Vec2 best{0, 0};
    Vec2 sum{0, 0};
    int count = 0;
  };
  std::vector<Beam> beams(kBeams);
  std::vector<std::pair<Beam*, const Vec3*>> within;
  const auto miss_of = [](const Vec3& point) { return std::abs(point.z() - kCloudCutHeight); };
  for (const Vec3& point : points) {
    if (point.z() < kLowest || point.z() > kHighest) continue;
    Beam& beam =
        beams[static_cast<size_t>((angle_of(point.head<2>() - origin) / (2 * kPi) + 0.5) * kBeams) %
              kBeams];
    if (miss_of(point) < beam.miss) beam = {miss_of(point), point.head<2>()};
    within.emplace_back(&beam, &point);
  }
  for (const auto& [beam, point] : within) {
    if (miss_of(*point) > beam->miss + kHeightStep || (point->head<2>() - beam->best).norm() > 0.08)
      continue;
    beam->sum += point->head<2>();
    ++beam->count;
  }
  Sweep sweep{origin};
  for (size_t i = 0; i < kBeams; ++i) {
    // A direction between two columns of a tilted lidar has only their high or low ends.
    const double beside =
        std::min(beams[(i + 1) % kBeams].miss, beams[(i + kBeams - 1) % kBeams].miss);
    if (beams[i].count > 0 && beams[i].miss < beside + kHeightStep)
      sweep.hits.emplace_back(beams[i].sum / beams[i].count);
  }
  return sweep;
}

}  // namespace onplan
