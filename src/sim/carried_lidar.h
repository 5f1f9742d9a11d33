// A spinning 3D lidar on a pole that someone carries along a walk.
#pragma once

#include "capture/cloud_scan.h"
#include "sim/exposure.h"

namespace onplan {

class CarriedLidar {
 public:
  CarriedLidar(std::vector<Rigid2> walk, const SimOptions& options, Random& random);

  /// `floor_from_lidar` at a moment that is counted in scans.
  Rigid3 pose_at(double moment) const;

  /// Each column of beams is fired from the pose of its own moment, so motion skews the scan.
  CloudScan take_scan(size_t index, const Scene& scene, std::span<const Person> people,
                      Exposure& exposure, Random& random) const;

 private:
  std::vector<Rigid2> walk_;
  SimOptions options_;
  Vec2 tilt_;  // Roll and pitch of the pole as it is held.
  Vec3 phases_;
  double bias_;
};

}  // namespace onplan
