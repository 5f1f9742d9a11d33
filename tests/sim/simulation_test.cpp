#include "scenes.h"
#include "sketch.h"
#include "support.h"

namespace onplan {

TEST(Simulation, MeasuresTheTrueDistanceToTheWallsOfAnEmptyRoom) {
  Sketch room({8, 6});
  room.hall({0, 0}, {8, 6});
  const Simulation walk = simulate(plan_of(room.drawing()), {.length = 5,
                                                             .extra_walls = 0,
                                                             .clutter = 0,
                                                             .passers_by = 0,
                                                             .range_noise = 0,
                                                             .dropout = 0});
  const RangeScan& scan = walk.log.scans.back();
  const Rigid2 laser = to_rigid2(walk.truth.back().pose) * Rigid2(0.15, 0, 0);
  for (size_t i = 0; i < scan.ranges.size(); ++i) {
    const Vec2 hit =
        laser * Vec2(scan.ranges[i] * unit_vector(scan.first_angle + i * scan.angle_step));
    EXPECT_NEAR(((hit - Vec2(4, 3)).cwiseAbs() - Vec2(3.85, 2.85)).maxCoeff(), 0, 1e-4);
  }
}

TEST(Simulation, MakesEveryKindOfChangeAndWalksClearOfWhatItAdded) {
  const Simulation walk = simulate(plan_of(clinic_building()), {.length = 100});
  std::array<int, 5> counts{};
  for (const auto& [kind, block, offset] : walk.changes) {
    ++counts.at(kind);
    if (kind == SiteChange::kMissingWall) continue;
    for (const TimedPose& pose : walk.truth) {
      const Vec2 in_block = block.pose.inverse() * Vec2(pose.pose.translation().head<2>() - offset);
      ASSERT_GT((in_block.cwiseAbs() - block.size / 2).maxCoeff(), 0.1);
    }
  }
  EXPECT_THAT(counts, testing::Each(testing::Gt(0)));
}

TEST(Simulation, WalksTheLengthAskedForWithOdometryThatDrifts) {
  const Simulation walk = simulate(plan_of(clinic_building()), {.length = 50});
  double length = 0;
  for (size_t i = 1; i < walk.truth.size(); ++i)
    length += (walk.truth[i].pose.translation() - walk.truth[i - 1].pose.translation()).norm();
  EXPECT_NEAR(length, 50.05, 0.05);
  EXPECT_FALSE(is_near(walk.log.odometry.back(),
                       to_rigid2(walk.truth[0].pose.inverse() * walk.truth.back().pose), 0.3, kPi));
}

TEST(Simulation, RefusesAPlanWithNoRoomToWalk) {
  Sketch cupboard({1, 1});
  cupboard.hall({0, 0}, {1, 1});
  EXPECT_THAT(error_of([&] { simulate(plan_of(cupboard.drawing()), {}); }),
              HasSubstr("no room to walk"));
}

}  // namespace onplan
