#include "sim/carried_lidar.h"

namespace onplan {

CarriedLidar::CarriedLidar(std::vector<Rigid2> walk, const SimOptions& options, Random& random)
    : walk_(std::move(walk)),
      options_(options),
      tilt_{random.normal(options.sway), random.normal(options.sway)},
      phases_{random.uniform(0, 2 * kPi), random.uniform(0, 2 * kPi), random.uniform(0, 2 * kPi)},
      bias_(random.normal(options.range_bias)) {}

Rigid3 CarriedLidar::pose_at(double moment) const {
  constexpr double kHeight = 1.2;  // Metres.
  constexpr double kStepsASecond = 1.6;
  const size_t before = std::min(static_cast<size_t>(moment), walk_.size() - 1);
  const Rigid2 planar = interpolate(walk_[before], walk_[std::min(before + 1, walk_.size() - 1)],
                                    moment - static_cast<double>(before));
  const double gait = 2 * kPi * kStepsASecond * moment / options_.scan_rate;
  const double roll = tilt_.x() + options_.sway * std::sin(gait / 2 + phases_[0]);
  const double pitch = tilt_.y() + options_.sway * std::sin(gait / 3.3 + phases_[1]);
  const double bounce = 0.4 * options_.sway * std::sin(gait + phases_[2]);
  return Eigen::Translation3d(0, 0, kHeight + bounce) * to_rigid3(planar) *
         Eigen::AngleAxisd(pitch, Vec3::UnitY()) * Eigen::AngleAxisd(roll, Vec3::UnitX());
}

CloudScan CarriedLidar::take_scan(size_t index, const Scene& scene, std::span<const Person> people,
                                  Exposure& exposure, Random& random) const {
  CloudScan scan;
  for (int column = 0; column < options_.columns; ++column) {
    const double turned = static_cast<double>(column) / options_.columns;
    const Rigid3 pose = pose_at(static_cast<double>(index) + turned);
    const Vec2 heading = unit_vector(-2 * kPi * turned);
    for (int ring = 0; ring < options_.rings; ++ring) {
      const Vec2 rise = unit_vector(options_.vertical_view * ((ring + 0.5) / options_.rings - 0.5));
      const Vec3 beam(rise.x() * heading.x(), rise.x() * heading.y(), rise.y());
      const Echo echo = scene.cast(pose.translation(), pose.linear() * beam, people);
      if (echo.range > options_.range || random.chance(options_.dropout)) continue;
      const double range = echo.range + bias_ + random.normal(options_.range_noise);
      scan.points.emplace_back((range * beam).cast<float>());
      scan.delays.push_back(static_cast<float>(turned / options_.scan_rate));
      if (ring == options_.rings / 2)
        exposure.add(pose.translation().head<2>(), (pose * Vec3(echo.range * beam)).head<2>(),
                     echo.part);
    }
  }
  return scan;
}

}  // namespace onplan
