#include "place/live/patterns.h"
#include "scenes.h"
#include "sketch.h"
#include "support.h"

#include "place/live/estimator.h"
#include "place/live/landmark_filter.h"

namespace onplan {
namespace {

struct Drive {
  std::vector<Scan> scans;
  std::vector<Rigid2> truth;
};

Drive drive_through(const Plan& plan, std::uint64_t seed, double length) {
  const Simulation visit = simulate(plan, {.seed = seed,
                                           .length = length,
                                           .moved_walls = 0,
                                           .missing_walls = 0,
                                           .extra_walls = 0,
                                           .shut_doors = 0});
  Drive drive;
  for (size_t i = 0; i < visit.truth.size(); ++i) {
    drive.scans.push_back({visit.truth[i].time,
                           visit.log.odometry[i],
                           {to_sweep(visit.log.scans[i], INFINITY, visit.log.base_from_laser)}});
    drive.truth.push_back(to_rigid2(visit.truth[i].pose));
  }
  return drive;
}

Sweep sweep_within(const Box2& room, const Rigid2& pose) {
  Sweep sweep;
  for (int i = 0; i < 360; ++i) {
    const Vec2 beam = Rigid2(0, 0, radians(i + 0.5)).rotate({1, 0});
    const auto ranges_to = [&](const Vec2& corner) -> Vec2 {
      return (corner - pose.translation()).cwiseQuotient(pose.rotate(beam));
    };
    sweep.hits.emplace_back(beam *
                            ranges_to(room.min()).cwiseMax(ranges_to(room.max())).minCoeff());
  }
  return sweep;
}

// Whenever it is located, it must be right.
std::vector<Belief> play(const Drive& drive, Estimator& estimator, double metres = 0.08) {
  std::vector<Belief> beliefs;
  for (size_t i = 0; i < drive.scans.size(); ++i) {
    const Belief& belief = beliefs.emplace_back(estimator.update(drive.scans[i], {}));
    EXPECT_TRUE(!belief.is_located() ||
                is_near(belief.rivals[0].pose, drive.truth[i], metres, 0.6 * metres))
        << "scan " << i;
  }
  return beliefs;
}

TEST(Live, FindsAndKeepsThePoseWithOrWithoutOdometry) {
  const Plan plan = plan_of(clinic_building());
  const Chart chart(plan, {});
  Drive drive = drive_through(plan, 2, 20);
  const Belief last = play(drive, *make_estimator(Method::kJoint, chart, 1)).back();
  ASSERT_TRUE(last.is_located());
  const Vec2 error = last.rivals[0].pose.translation() - drive.truth.back().translation();
  EXPECT_LT(error.dot(last.covariance.topLeftCorner(2, 2).inverse() * error), 9.21);
  EXPECT_LT(last.covariance(0, 0), square(0.1));
  for (Scan& scan : drive.scans) scan.odometry.reset();
  EXPECT_TRUE(play(drive, *make_estimator(Method::kJoint, chart, 1)).back().is_located());
}

TEST(Live, HoldsBothPlacesOfASymmetricBuildingUntilAHintChooses) {
  const Plan plan = plan_of(half_turn_building());
  const Chart chart(plan, {});
  const Drive drive = drive_through(plan, 1, 15);
  const auto estimator = make_estimator(Method::kJoint, chart, 1);
  const Belief belief = play(drive, *estimator).back();
  ASSERT_EQ(belief.state, RobotState::kAmbiguous);
  EXPECT_TRUE(is_near(belief.rivals[1].pose,
                      motion_about({10, 6}, {0, 0}, kPi) * belief.rivals[0].pose, 0.1, 0.02));
  EXPECT_NEAR(belief.rivals[1].probability, 0.5, 0.3);

  const auto hinted = make_estimator(Method::kJoint, chart, 1);
  hinted->hint({drive.truth[0].translation(), 1, drive.truth[0].angle()});
  EXPECT_TRUE(play(drive, *hinted).back().is_located());
}

// The robot sees the doors that every room has, and none across the room. The search knows only the
// first fact, so to it the two rooms without such doors are no better than the rest.
TEST(Live, FindsATwinAmongThousandsOfLookAlikes) {
  constexpr int kRow = 50;
  constexpr int kRooms = kRow * kRow;
  const Vec2 size(8, 6);
  const Box2 room(Vec2(0.15, 0.15), size - Vec2(0.15, 0.15));
  const std::vector<Vec2> doors{{1, 0}, {2.2, 0}, {3.4, 0}, {8, 1}};
  Sketch sketch(kRow * size, 0.1);
  std::vector<Landmark> landmarks;
  for (int i = 0; i < kRooms; ++i) {
    const Vec2 corner = Cell(i % kRow, i / kRow).cast<double>().cwiseProduct(size);
    sketch.hall(corner, corner + size);
    const Vec2 slip(i == 0 ? 0 : 0.15, 0);  // So that the search lists the first room first.
    for (const Vec2& door : doors) landmarks.push_back({.position = corner + door + slip});
    if (i == 0 || i == kRooms - 1) continue;
    for (int k = 0; k < 8; ++k) landmarks.push_back({.position = corner + Vec2(6, 2.3 + 0.2 * k)});
  }
  Plan plan = plan_of(sketch.drawing());
  plan.storeys[0].landmarks = landmarks;
  const Chart chart(plan, {});

  const auto estimator = make_estimator(Method::kJoint, chart, 1);
  Belief belief;
  for (int i = 0; i < 25; ++i) {
    const Rigid2 pose(1.5 + 0.1 * i, 3, 0);
    std::vector<Glimpse> glimpses;
    glimpses.reserve(doors.size());
    for (const Vec2& door : doors) glimpses.push_back({ElementKind::kDoor, pose.inverse() * door});
    belief = estimator->update({i * kSecond / 5, pose, {sweep_within(room, pose)}}, glimpses);
    ASSERT_FALSE(belief.is_located()) << "scan " << i;
  }
  ASSERT_GE(belief.rivals.size(), 2);
  EXPECT_NEAR(belief.rivals[0].probability, 0.5, 0.1);
  EXPECT_NEAR(belief.rivals[1].probability, 0.5, 0.1);
}

TEST(Live, AWrongHintGivesWay) {
  const Plan plan = plan_of(clinic_building());
  const Chart chart(plan, {});
  const Drive drive = drive_through(plan, 2, 20);
  const auto estimator = make_estimator(Method::kJoint, chart, 1);
  estimator->hint({drive.truth[0] * Vec2(3, 0), 1, drive.truth[0].angle() + 2});
  EXPECT_TRUE(play(drive, *estimator).back().is_located());
}

TEST(Live, SaysThatItWasCarriedAwayAndRecovers) {
  const Plan plan = plan_of(clinic_building());
  const Chart chart(plan, {});
  const Drive before = drive_through(plan, 2, 20);
  Drive after = drive_through(plan, 3, 20);
  for (Scan& scan : after.scans) {
    scan.odometry =
        before.scans.back().odometry.value_or(Rigid2()) * scan.odometry.value_or(Rigid2());
    scan.time += before.scans.back().time - before.scans.front().time + kSecond / 10;
  }
  const auto estimator = make_estimator(Method::kJoint, chart, 1);
  ASSERT_TRUE(play(before, *estimator).back().is_located());
  const std::vector<Belief> beliefs = play(after, *estimator);
  EXPECT_EQ(beliefs.front().state, RobotState::kLost);
  EXPECT_TRUE(beliefs.back().is_located());
}

TEST(Live, IsNeverLocatedOnThePlanOfAnotherBuilding) {
  const Plan other = plan_of(clinic_building());
  const Chart chart(other, {});
  const std::vector<Belief> beliefs = play(drive_through(plan_of(half_turn_building()), 1, 15),
                                           *make_estimator(Method::kJoint, chart, 1));
  EXPECT_EQ(std::ranges::count_if(beliefs, &Belief::is_located), 0);
}

TEST(Live, ParticlesTuneARoughPose) {
  const Plan plan = plan_of(clinic_building());
  const Chart chart(plan, {});
  const Drive drive = drive_through(plan, 2, 10);
  const auto estimator = make_estimator(Method::kLandmarks, chart, 1);
  estimator->hint({drive.truth[0] * Vec2(0.4, -0.3), 1, drive.truth[0].angle() + 0.15});
  EXPECT_TRUE(play(drive, *estimator, 0.35).back().is_located());
}

TEST(Patterns, SurviveAMissedAndAFalseLandmark) {
  std::vector<Landmark> planned;
  for (const Vec2& place : {Vec2(1, 1), Vec2(4.5, -1), Vec2(6, 1), Vec2(11, 1), Vec2(13.2, -1),
                            Vec2(19, -1), Vec2(21, 1), Vec2(29, 1)})
    planned.push_back({.position = place});
  planned[3].kind = ElementKind::kLift;
  const Rigid2 frame_from_plan(3, -7, 2);
  std::vector<Glimpse> seen;
  for (const size_t i : {0, 1, 3, 4, 5})
    seen.push_back({planned[i].kind, frame_from_plan * planned[i].position});
  seen.insert(seen.begin() + 2, {ElementKind::kDoor, frame_from_plan * Vec2(8.5, -1)});
  const std::vector<PatternMatch> matches = match_patterns(seen, planned);
  ASSERT_FALSE(matches.empty());
  EXPECT_EQ(matches[0].pairs.size(), 5);
  const Rigid2 robot(16, 0.2, 0.1);
  EXPECT_TRUE(is_near(pose_from(matches[0], frame_from_plan * robot), robot, 1e-3, 1e-3));
}

TEST(Patterns, APoseTooNearAWallIsMovedOffItAtTheSameRange) {
  Sketch sketch({20, 2});
  sketch.hall({0, 0}, {20, 2});
  const Plan plan = plan_of(sketch.drawing());
  const Landmark door{.position = {12, 1.9}};
  const double wall = plan.storeys[0].faces.nearest({{9, 0}, {0, 1}}, 1)->position.y();
  const Rigid2 pose = rectified({9, wall + 0.05, 0}, {{{{3, 1.5}, &door}}}, {}, plan.storeys[0]);
  EXPECT_NEAR(pose.translation().y(), wall + 0.3, 0.01);
  EXPECT_TRUE((pose * Vec2(3, 1.5)).isApprox(door.position, 1e-3));
}

TEST(LandmarkFilter, MergesGlimpsesAndDropsThoseThatDoNotRecur) {
  LandmarkFilter filter;
  for (int i = 0; i < 5; ++i) {
    const ElementKind kind = i == 1 ? ElementKind::kDoor : ElementKind::kLift;
    filter.add(std::vector<Glimpse>{{kind, {5 - 0.3 * i, i % 2 == 0 ? 1.05 : 0.95}},
                                    {kind, {1.0 + i, -2}}},
               {0.3 * i, 0, 0}, 0.3 * i);
  }
  const std::vector<Glimpse> found = filter.confirmed();
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].kind, ElementKind::kLift);
  EXPECT_LT((found[0].position - Vec2(5, 1)).norm(), 0.03);
}

}  // namespace
}  // namespace onplan
