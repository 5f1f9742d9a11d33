#include "plan/picture/raster_storey.h"

#include "support.h"

namespace onplan {

TEST(RasterStorey, HasFacesOnTheInsideOfItsWalls) {
  const Storey storey = raster_storey(
      "", {drawn({"       ", " ##### ", " #...# ", " #...# ", " #...# ", " ##### ", "       "}),
           {0.5, {10, 0, 0}}});
  ASSERT_EQ(storey.faces.points().size(), 12);
  for (const SurfacePoint& face : storey.faces.points()) {
    EXPECT_NEAR(face.normal.dot(Vec2(11.75, 1.75) - face.position), 0.75, 1e-9);
    EXPECT_NEAR(face.clearance, 1.5, 1e-6);
  }
  EXPECT_FALSE(storey.is_outside({11.75, 1.75}));
  EXPECT_TRUE(storey.is_outside({10.2, 1.75}));
}

TEST(RasterStorey, TakesAGreyLineAcrossTheFloorForADoor) {
  const Storey storey = raster_storey("", {drawn({"##########", "#...##...#", "#...  ...#",
                                                  "#...  ...#", "#...##...#", "##########"})});
  EXPECT_EQ(storey.ground.grid(4, 2), Ground::kFloor);
}

TEST(RasterStorey, TakesGreyForWallWhereThereIsNoInk) {
  const Storey storey = raster_storey(
      "", {drawn({"         ", "         ", "   ...   ", "   ...   ", "         ", "         "})});
  EXPECT_EQ(storey.faces.points().size(), 10);
}

}  // namespace onplan
