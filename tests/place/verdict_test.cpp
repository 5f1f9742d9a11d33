#include "place/verdict.h"

#include "scenes.h"
#include "sketch.h"
#include "support.h"

namespace onplan {
namespace {

struct Visit {
  explicit Visit(const OccupancyMap& building, const SimOptions& options = {})
      : plan(plan_of(building)),
        walk(simulate(plan, options)),
        evidence(evidence_of(map_of(walk.log), {})) {}

  double error_of(const Ranked& ranked) const {
    return worst_error(placed_path(evidence, ranked.refined.placement), walk.truth);
  }
  Vec2 start() const { return walk.truth[0].pose.translation().head<2>(); }

  Plan plan;
  Simulation walk;
  Evidence evidence;
};

// A SLAM map whose heading drifts by a degree every ten metres, which bends it along a circle.
constexpr double kBendRadius = 10 / radians(1);

Vec2 drifted(const Vec2& point) {
  return Vec2(0, kBendRadius) +
         (kBendRadius - point.y()) * unit_vector(point.x() / kBendRadius - kPi / 2);
}

OccupancyMap drifted_map(const OccupancyMap& building) {
  OccupancyMap map =
      OccupancyMap::covering({Vec2(-2, -1), Vec2(36, 25)}, 0.05, Occupancy::kUnknown);
  for (int y = 0; y < map.grid.height(); ++y) {
    for (int x = 0; x < map.grid.width(); ++x) {
      const Vec2 point = map.frame.centre({x, y});
      const Vec2 spoke = point - Vec2(0, kBendRadius);
      map.grid(x, y) = building.value_or(
          {kBendRadius * (angle_of(spoke) + kPi / 2), kBendRadius - spoke.norm()}, {});
    }
  }
  return map;
}

}  // namespace

TEST(Place, LocatesAWalkOnABusySiteToCentimetres) {
  const Visit visit(clinic_building());
  const Verdict verdict = place(visit.plan, visit.evidence, {});
  ASSERT_EQ(verdict.status, Status::kLocated);
  EXPECT_LT(visit.error_of(verdict.placements[0]), 0.03);
  // The site lacks a wall or two.
  EXPECT_THAT(verdict.warnings, testing::Each(testing::HasSubstr("were seen through")));
}

TEST(Place, ListsBothPlacementsInABuildingThatIsTheSameAfterAHalfTurn) {
  const Visit visit(half_turn_building());
  const Verdict verdict = place(visit.plan, visit.evidence, {});
  ASSERT_EQ(verdict.status, Status::kAmbiguous);
  ASSERT_GE(verdict.placements.size(), 2);
  const Vec2 first = placed_centre(visit.evidence, verdict.placements[0].refined.placement);
  const Vec2 second = placed_centre(visit.evidence, verdict.placements[1].refined.placement);
  EXPECT_LT((first + second - Vec2(20, 12)).norm(), 0.05);
  EXPECT_LT(std::min(visit.error_of(verdict.placements[0]), visit.error_of(verdict.placements[1])),
            0.03);
  EXPECT_NEAR(verdict.placements[1].probability, 0.5, 0.1);
}

TEST(Place, LetsAHintChooseBetweenLookAlikes) {
  const Visit visit(half_turn_building(), {.length = 8});
  const Verdict verdict = place(visit.plan, visit.evidence, {.near = Hint{visit.start(), 1}});
  ASSERT_EQ(verdict.status, Status::kLocated);
  EXPECT_LT(visit.error_of(verdict.placements[0]), 0.03);
}

TEST(Place, OverrulesAWrongHintAndSaysSo) {
  const Visit visit(clinic_building(), {.length = 30});
  const Verdict verdict = place(visit.plan, visit.evidence, {.near = Hint{{1.5, 1.5}, 1}});
  ASSERT_EQ(verdict.status, Status::kLocated);
  EXPECT_LT(visit.error_of(verdict.placements[0]), 0.03);
  EXPECT_THAT(verdict.warnings, Contains(HasSubstr("overruled")));
}

TEST(Place, DoesNotFindAWalkFromAnotherBuilding) {
  const Verdict verdict =
      place(plan_of(clinic_building()), Visit(half_turn_building()).evidence, {});
  EXPECT_EQ(verdict.status, Status::kNotFound);
  EXPECT_FALSE(verdict.diagnosis.has_value());
}

TEST(Place, DiagnosesAMirroredCaptureWithoutApplyingIt) {
  const Visit visit(clinic_building());
  const Verdict verdict = place(visit.plan, mirrored(visit.evidence), {});
  EXPECT_EQ(verdict.status, Status::kNotFound);
  EXPECT_TRUE(verdict.diagnosis.value_or(Diagnosis()).mirror);
}

TEST(Place, DiagnosesAWrongScaleAndSolvesAnUnknownOne) {
  Visit visit(clinic_building());
  visit.plan.rescale(2.54);
  const Verdict fixed = place(visit.plan, visit.evidence, {});
  EXPECT_EQ(fixed.status, Status::kNotFound);
  EXPECT_NEAR(fixed.diagnosis.value_or(Diagnosis()).scale.value_or(0), 2.54, 0.01);
  const Verdict free = place(visit.plan, visit.evidence, {.free_scale = true});
  ASSERT_EQ(free.status, Status::kLocated);
  EXPECT_NEAR(free.placements[0].refined.placement.scale, 2.54, 0.005);
}

TEST(Place, SearchesEveryStorey) {
  const Visit visit(clinic_building(), {.length = 30});
  Plan tower = plan_of(half_turn_building());
  tower.storeys.push_back(std::move(plan_of(clinic_building()).storeys[0]));
  const Verdict verdict = place(tower, visit.evidence, {});
  ASSERT_EQ(verdict.status, Status::kLocated);
  EXPECT_EQ(verdict.placements[0].refined.placement.storey, 1);
  EXPECT_EQ(place(tower, visit.evidence, {.storeys = {0}}).status, Status::kNotFound);
}

TEST(Place, UnbendsADriftedMap) {
  const Evidence evidence = evidence_of(drifted_map(clinic_building()));
  const Verdict verdict = place(plan_of(clinic_building()), evidence, {});
  ASSERT_EQ(verdict.status, Status::kLocated);
  for (const Vec2& point : {Vec2(0, 0), Vec2(17.2, 7.2), Vec2(34, 0), Vec2(34, 22)}) {
    const Similarity2 bend =
        bend_at(evidence, verdict.placements[0].refined.placement, drifted(point));
    EXPECT_LT((bend * drifted(point) - point).norm(), 0.1) << point.transpose();
  }
}

TEST(Place, DoesNotBendAStraightMapToHideAMovedWall) {
  const auto building = [](double x) {
    Sketch sketch({14, 8});
    sketch.hall({0, 0}, {14, 8});
    sketch.wall({0, 3}, {9, 3}, {2, 7});
    sketch.wall({9, 0}, {9, 3});
    sketch.wall({x, 3}, {x, 8}, {1});
    return sketch.drawing();
  };
  const Evidence evidence = evidence_of(building(5.2));
  const Verdict verdict = place(plan_of(building(5)), evidence, {});
  ASSERT_EQ(verdict.status, Status::kLocated);
  EXPECT_NEAR(
      (bend_at(evidence, verdict.placements[0].refined.placement, {5.2, 6}) * Vec2(5.2, 6)).x(),
      5.2, 0.05);
}

}  // namespace onplan
