#include "core/morphology.h"
#include "support.h"

namespace onplan {

TEST(Rigid2, ComposesRightToLeft) {
  const Rigid2 a_from_b(1, 0, kPi / 2);
  const Rigid2 b_from_c(2, 0, 0);
  EXPECT_TRUE((a_from_b * b_from_c * Vec2(0, 1)).isApprox(Vec2(0, 2)));
  EXPECT_TRUE(is_near(a_from_b.inverse(), {0, 1, -kPi / 2}, 1e-12, 1e-12));
}

TEST(Rigid2, InterpolatesTheShortWayRound) {
  EXPECT_TRUE(is_near(interpolate({0, 0, radians(170)}, {2, 0, radians(-170)}, 0.5), {1, 0, kPi},
                      1e-9, 1e-9));
}

TEST(Rigid2, AdjointCarriesASmallMotionToTheOtherFrame) {
  const Rigid2 pose(3, -2, 0.7);
  const Vec3 small(1e-6, 2e-6, 3e-6);
  const Vec3 carried = adjoint(pose) * small;
  EXPECT_TRUE(is_near(Rigid2(carried.head<2>(), carried.z()) * pose,
                      pose * Rigid2(small.head<2>(), small.z()), 1e-10, 1e-10));
}

TEST(Similarity, IsRecoveredFromPairedPoints) {
  const std::vector<Vec2> source{{0, 0}, {1, 0}, {0, 2}};
  const std::vector<Vec2> target{{5, 5}, {5, 8}, {-1, 5}};
  const Similarity2 fit = fit_similarity(source, target, true);
  EXPECT_NEAR(fit.scale, 3, 1e-12);
  EXPECT_TRUE(is_near(fit.rigid, {5, 5, kPi / 2}, 1e-9, 1e-9));
}

TEST(WalkRay, VisitsEveryCellThatItCrosses) {
  std::vector<Cell> cells;
  walk_ray({0.5, 0.5}, Vec2(2, -1).normalized(), 2.3, [&](const Cell& cell, double) {
    cells.push_back(cell);
    return true;
  });
  EXPECT_THAT(cells, ElementsAre(Cell(0, 0), Cell(1, 0), Cell(1, -1), Cell(2, -1)));
}

TEST(OpenAir, StopsAtADoorwayAndIsAbsentAmongColumns) {
  Mask walls(200, 200);
  Mask columns(200, 200);
  for (int i = 20; i <= 180; ++i) {
    walls(i, 180) = walls(20, i) = walls(180, i) = 1;
    walls(i, 20) = std::abs(i - 100) > 4;
    columns(i / 40 * 40 + 20, i % 5 * 40 + 20) = 1;
  }
  EXPECT_EQ(open_air(walls)(5, 100), 1);
  EXPECT_EQ(open_air(walls)(100, 40), 0);
  EXPECT_EQ(open_air(columns), Mask(200, 200));
}

}  // namespace onplan
