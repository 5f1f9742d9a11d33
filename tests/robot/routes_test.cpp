#include "robot/routes.h"

#include "robot/steering.h"
#include "support.h"

namespace onplan {
namespace {

// Cells of 0.1 m. A wall at x = 3 has a gap of 0.5 m at y = 1, and one of 1.2 m at y = 4.
Clearance two_gaps() {
  OccupancyMap map{Grid<Occupancy>(60, 50, Occupancy::kFree), {0.1, {}}};
  for (int y = 0; y < 50; ++y) {
    if ((y < 8 || y > 12) && (y < 34 || y > 45)) map.grid(30, y) = Occupancy::kOccupied;
  }
  return clearance_of(map);
}

TEST(Routes, TakeTheNearestGapThatIsWideEnough) {
  const auto route = [](double radius) {
    return find_route(two_gaps(), {1, 1.05}, {5, 1.05}, radius).value_or(Polyline());
  };
  EXPECT_THAT(route(0.2), ElementsAre(Vec2(1, 1.05), Vec2(5, 1.05)));
  EXPECT_NEAR(length_of(route(0.4)), 2 * std::hypot(2, 2.95), 0.6);
  EXPECT_GE(clearance_along(two_gaps(), route(0.4)), 0.4);
  EXPECT_THAT(route(0.65), IsEmpty());
}

TEST(Routes, ARobotTooNearAWallMayLeaveItButNotCrossIt) {
  EXPECT_TRUE(find_route(two_gaps(), {2.9, 2.2}, {1, 2}, 0.7));
  EXPECT_FALSE(find_route(two_gaps(), {2.9, 2.2}, {5, 2}, 0.7));
}

TEST(Steering, SwervesRoundAPostAndStopsShortOfAWall) {
  const Body body;
  EXPECT_EQ(steer_towards({1, 0}, {}, body).forward, body.speed);
  EXPECT_LT(steer_towards({1, 0}, std::vector{Vec2(0.35, 0.15)}, body).turn, -0.2);
  EXPECT_EQ(steer_towards({1, 0}, Segment{{0.25, -1}, {0.25, 1}}.samples(0.02), body).forward, 0);
}

TEST(Steering, KeepsAWallOnTheLeft) {
  const auto turn_beside = [](double y) {
    return follow_wall(0.5, Segment{{-1, y}, {1, y}}.samples(0.01), {}).turn;
  };
  EXPECT_NEAR(turn_beside(0.72), 0, 0.05);
  EXPECT_GT(turn_beside(1), 0.3);
  EXPECT_LT(turn_beside(0.5), -0.3);
}

}  // namespace
}  // namespace onplan
