#include "slam/cloud/cloud_odometry.h"

#include "core/random.h"
#include "support.h"

namespace onplan {
namespace {

// It turns on the spot in a corner, and sways in the hand.
Rigid3 carried_at(double seconds) {
  return Eigen::Translation3d(0.3, 0.3, 1.2 + 0.02 * std::sin(11 * seconds)) *
         Rigid3(rotation_of({0, 0, 0.9 * seconds}) *
                rotation_of({0.04 * std::sin(5 * seconds), 0.04 * std::sin(7 * seconds), 0}));
}

// Of a room of that size, whose corner is the origin.
CloudScan scan_of(const Vec3& room, int number, Random& random) {
  constexpr int kColumns = 360;
  constexpr int kRings = 16;
  CloudScan scan{.stamp = number * kSecond / 10};
  for (int column = 0; column < kColumns; ++column) {
    const double delay = 0.1 * column / kColumns;
    const Rigid3 pose = carried_at(0.1 * number + delay);
    for (int ring = 0; ring < kRings; ++ring) {
      const Vec3 beam = rotation_of({0, 0, 2 * kPi * column / kColumns}) *
                        rotation_of({0, radians(2 * ring - 15), 0}).col(0);
      const Eigen::Array3d way = pose.linear() * beam;
      const Eigen::Array3d from = pose.translation();
      const double range = (-from / way).max((room.array() - from) / way).minCoeff();
      scan.points.emplace_back(((range + random.normal(0.02)) * beam).cast<float>());
      scan.delays.push_back(static_cast<float>(delay));
    }
  }
  return scan;
}

TEST(CloudOdometry, StaysUprightInACloset) {
  Random random(1);
  CloudOdometry odometry;
  double worst = 0;
  for (int number = 0; number < 80; ++number) {
    const TrackedScan tracked = odometry.track(PhasedScan(scan_of({3, 1, 2.6}, number, random)));
    const Rigid3 truth = carried_at(0).inverse() * carried_at(0.1 * (number + 1));
    if (number > 0)
      worst = std::max(worst, step_between(truth, tracked.motion.end).tail<3>().norm());
  }
  EXPECT_LT(worst, radians(5));
}

}  // namespace
}  // namespace onplan
