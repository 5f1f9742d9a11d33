#include "slam/lidar/mapper.h"

#include "place/overlap.h"
#include "place/placement.h"
#include "scenes.h"
#include "sketch.h"
#include "slam/occupancy.h"
#include "support.h"

namespace onplan {
namespace {

// `start` is `plan_from_map`: the true pose at the first scan that went into the map.
double mapping_error(const LidarMap& map, const Trajectory& truth, const Rigid3& start) {
  const Evidence evidence = evidence_of(map, {});
  return worst_error(placed_path(evidence, rigid_placement(evidence, 0, {to_rigid2(start)})),
                     truth);
}

double mapping_error(const LidarMap& map, const Trajectory& truth) {
  return mapping_error(map, truth, truth[0].pose);
}

}  // namespace

TEST(Mapper, FollowsAWalkWithAndWithoutOdometry) {
  const Simulation walk = simulate(plan_of(clinic_building()), {});
  EXPECT_LT(mapping_error(map_of(walk.log), walk.truth), 0.05);
  EXPECT_LT(mapping_error(map_of(walk.log, {.odometry_topic = "none"}), walk.truth), 0.08);
}

TEST(Mapper, IsNotThrownByOdometryThatStallsOrIsReset) {
  Simulation walk = simulate(plan_of(clinic_building()), {.seed = 2, .length = 30});
  std::vector<Rigid2>& odometry = walk.log.odometry;
  std::fill(odometry.begin() + 100, odometry.begin() + 115, odometry[99]);
  for (size_t i = 300; i < odometry.size(); ++i) odometry[i] = Rigid2(500, 0, 2) * odometry[i];
  EXPECT_LT(mapping_error(map_of(walk.log), walk.truth), 0.05);
}

TEST(Mapper, ClosesALongLoopThatAShortLaserCannotTrackAround) {
  const Simulation walk = simulate(plan_of(ring_building()), {.length = 190,
                                                              .extra_walls = 0,
                                                              .clutter = 0,
                                                              .odometry_error = 0.04,
                                                              .beams = 181,
                                                              .range = 4});
  const LidarMap map = map_of(walk.log);
  const auto longest =
      std::ranges::max(map.ties, {}, [](const Tie& tie) { return tie.to - tie.from; });
  ASSERT_GT(longest.to - longest.from, 30);

  // Wherever the robot came back to its start, the map says so too.
  int returns = 0;
  for (size_t i = walk.truth.size() / 2; i < walk.truth.size(); ++i) {
    const Rigid2 truth = to_rigid2(walk.truth[0].pose.inverse() * walk.truth[i].pose);
    if (truth.translation().norm() > 2) continue;
    EXPECT_TRUE(is_near(map.poses[map.path[i].piece] * map.path[i].piece_from_base, truth, 0.1,
                        radians(2)));
    ++returns;
  }
  EXPECT_GT(returns, 0);
}

TEST(Mapper, KeepsNoMoreScansOnceAPlaceIsWellKnown) {
  Sketch room({5, 4});
  room.hall({0, 0}, {5, 4});
  const LidarMap map =
      map_of(simulate(plan_of(room.drawing()), {.length = 300, .passers_by = 0, .beams = 91}).log);
  const auto kept = std::ranges::count_if(
      map.submaps, [](const Submap& submap) { return !submap.sweeps.empty(); });
  EXPECT_LT(kept, map.submaps.size() / 2);
}

TEST(Mapper, SaysWhenTheLaserHangsUpsideDown) {
  Simulation walk = simulate(plan_of(clinic_building()), {.length = 25});
  Warnings warnings;
  map_of(walk.log, {}, &warnings);
  EXPECT_THAT(warnings, IsEmpty());
  for (RangeScan& scan : walk.log.scans) std::ranges::reverse(scan.ranges);
  map_of(walk.log, {}, &warnings);
  EXPECT_THAT(warnings, Contains(HasSubstr("--flip-laser")));
  EXPECT_LT(mapping_error(map_of(walk.log, {.flip_laser = true}), walk.truth), 0.05);
}

TEST(Mapper, TracksOnWhenTheOdometryFreezes) {
  Simulation walk = simulate(plan_of(clinic_building()), {.length = 40});
  std::vector<Rigid2>& odometry = walk.log.odometry;
  std::fill(odometry.begin() + 400, odometry.end(), odometry[400]);
  Warnings warnings;
  EXPECT_LT(mapping_error(map_of(walk.log, {}, &warnings), walk.truth, walk.truth[0].pose), 0.15);
  EXPECT_THAT(warnings, Contains(HasSubstr("froze")));
}

TEST(Mapper, KeepsOnlyTheLongerStretchWhereNothingBridgesAGap) {
  Simulation walk = simulate(plan_of(clinic_building()), {.length = 30});
  const size_t first_stretch = walk.log.scans.size();
  for (RangeScan scan : simulate(plan_of(ring_building()), {.length = 10}).log.scans) {
    scan.stamp += 100 * kSecond;
    walk.log.scans.push_back(scan);
    walk.log.odometry.emplace_back();
  }
  Warnings warnings;
  EXPECT_EQ(map_of(walk.log, {.odometry_topic = "none"}, &warnings).path.size(), first_stretch);
  EXPECT_THAT(warnings, Contains(HasSubstr("gap")));
}

TEST(Mapper, ExtendsAMapInItsOwnFrameButNotWithAnotherBuilding) {
  const Plan plan = plan_of(clinic_building());
  const Simulation first = simulate(plan, {.moved_walls = 0, .missing_walls = 0, .clutter = 2});
  const Simulation second = simulate(
      plan,
      {.seed = 4, .missing_walls = 0, .clutter = 2});  // With other clutter and other changes.
  LidarMap map = map_of(first.log);
  const size_t submaps = map.submaps.size();

  EXPECT_FALSE(find_overlap(map, map_of(simulate(plan_of(half_turn_building()), {}).log), {}));
  LidarMap addition = map_of(second.log);
  const std::optional<Overlap> overlap = find_overlap(map, addition, {});
  ASSERT_TRUE(overlap && extend_map(map, std::move(addition), *overlap, {}));
  EXPECT_GT(map.submaps.size(), submaps);
  EXPECT_LT(mapping_error(map, second.truth, first.truth[0].pose), 0.08);
}

TEST(Occupancy, KeepsAWallAndForgetsAPasserBy) {
  std::vector<Sweep> sweeps(9, {{0.05, 0.05}, {{3.05, 0.05}}});
  sweeps[0].hits[0].x() = 1.05;
  const OccupancyMap map = draw_occupancy(sweeps, 0.1);
  EXPECT_EQ(map.value_or({1.05, 0.05}, {}), Occupancy::kFree);
  EXPECT_EQ(map.value_or({3.05, 0.05}, {}), Occupancy::kOccupied);
  EXPECT_EQ(map.value_or({3.25, 0.05}, Occupancy::kFree), Occupancy::kUnknown);
}

TEST(Occupancy, PutsEachPartsSweepsAtItsPose) {
  const std::vector<Sweep> sweeps{{{0, 0}, {{2, 0}}}};
  const std::vector<PosedSweeps> parts{{{0.05, 0.05, 0}, sweeps}, {{5.05, 1.05, kPi / 2}, sweeps}};
  const OccupancyMap map = draw_occupancy(parts, 0.1);
  EXPECT_EQ(map.value_or({2.05, 0.05}, {}), Occupancy::kOccupied);
  EXPECT_EQ(map.value_or({5.05, 2.05}, {}), Occupancy::kFree);
  EXPECT_EQ(map.value_or({5.05, 3.05}, {}), Occupancy::kOccupied);
}

}  // namespace onplan
