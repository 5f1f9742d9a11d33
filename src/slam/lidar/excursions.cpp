#include "slam/lidar/excursions.h"

#include "slam/lidar/scan_surface.h"
#include "slam/occupancy.h"

namespace onplan {

void add_excursions(LidarMap& map, std::span<const SideScan> scans, const LidarOptions& options) {
  constexpr size_t kScansOfSubmap = 15;
  constexpr Nanoseconds kPause = 2 * kSecond;  // After which it has been back at the robot.
  constexpr double kStartError = 0.03;         // Metres.
  constexpr double kDrift = 0.015;             // For each metre.
  constexpr double kHeadingError = radians(1);
  double flown = 0;
  for (size_t first = 0, end = 0; first < scans.size() && !map.path.empty(); first = end) {
    const auto follows = [&](size_t i) {
      return i > 0 && scans[i].time - scans[i - 1].time < kPause;
    };
    if (!follows(first)) flown = 0;
    for (end = first + 1; end < std::min(scans.size(), first + kScansOfSubmap) && follows(end);
         ++end)
      flown += (scans[end].base_from_sensor.translation() -
                scans[end - 1].base_from_sensor.translation())
                   .norm();
    const SideScan& middle = scans[(first + end) / 2];
    std::vector<Sweep> sweeps;
    for (const SideScan& scan : scans.subspan(first, end - first))
      append(sweeps, middle.base_from_sensor.inverse() * scan.base_from_sensor,
             thin_sweeps({&scan.sweep, 1}, options));
    const PathPose& robot = *std::ranges::lower_bound(map.path.begin(), map.path.end() - 1,
                                                      middle.time, {}, &PathPose::time);
    const Rigid2 pose = robot.piece_from_base * middle.base_from_sensor;
    const double error = kStartError + kDrift * flown;
    map.ties.push_back({robot.piece, static_cast<int>(map.submaps.size()), pose,
                        Vec3(error, error, kHeadingError).cwiseAbs2().cwiseInverse().asDiagonal()});
    map.poses.push_back(map.poses[robot.piece] * pose);
    map.submaps.emplace_back(std::move(sweeps), options);
  }
}

}  // namespace onplan
