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
                                                             .leaning = 0,
                                                             .workmanship = 0,
                                                             .passers_by = 0,
                                                             .range_noise = 0,
                                                             .range_bias = 0,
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
  std::array<int, 4> origins{};
  for (const Part& part : walk.parts) {
    ++origins.at(part.origin);
    if (part.origin == Part::kPlanned) continue;
    Rectangle zone = rectangle_round(part.element.outline);
    zone.size.array() += 0.2;
    for (const TimedPose& pose : walk.truth)
      ASSERT_FALSE(zone.contains(pose.pose.translation().head<2>()));
  }
  EXPECT_THAT(origins, testing::Each(testing::Gt(0)));
  EXPECT_TRUE(std::ranges::any_of(walk.parts, &Part::missing));
  EXPECT_TRUE(
      std::ranges::any_of(walk.parts, [](const Part& part) { return part.shift.norm() > 0.05; }));
}

TEST(Simulation, BuildsMoreOfTheSameSiteAsLessIsLeftUnbuilt) {
  const Plan plan = plan_of(clinic_building());
  const Site early = build_site(plan.storeys[0], {.unbuilt = 0.6});
  const Site late = build_site(plan.storeys[0], {.unbuilt = 0.2});
  for (size_t i = 0; i < plan.storeys[0].elements.size(); ++i)
    EXPECT_LE(late.parts[i].missing, early.parts[i].missing);
  EXPECT_LT(std::ranges::count_if(late.parts, &Part::missing),
            std::ranges::count_if(early.parts, &Part::missing));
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
