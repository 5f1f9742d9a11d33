#include "perceive/detector.h"
#include "sim/film.h"
#include "support.h"

namespace onplan {
namespace {

TEST(Detection, AnOpenDoorLiesAtItsJambsAndNotInTheRoomBehind) {
  const Camera camera = Camera::pinhole(320, 240, 200);
  Grid<float> depth(320, 240, 4);
  for (int y = 70; y < 170; ++y) std::fill_n(&depth(185, y), 50, 9.0F);
  const std::vector<Detection> boxes{{ElementKind::kDoor, {Vec2(185, 70), Vec2(235, 170)}},
                                     {ElementKind::kDoor, {Vec2(0, 70), Vec2(40, 170)}},
                                     {ElementKind::kDoor, {Vec2(60, 70), Vec2(65, 170)}}};
  const std::vector<Glimpse> found = glimpses_of(boxes, depth, camera, kBaseFromOptical);
  ASSERT_EQ(found.size(), 1);
  EXPECT_LT((found[0].position - Vec2(4, -1)).norm(), 0.02);
  EXPECT_THAT(glimpses_of(boxes, Grid<float>(320, 240), camera, kBaseFromOptical), IsEmpty());
}

TEST(Detection, TheShippedNetworkSeesNothingOnABlankWall) {
  EXPECT_THAT(Detector().detect(ColourImage(320, 240, {180, 180, 175})), IsEmpty());
}

TEST(Detection, AFileThatIsNoNetworkIsRefused) {
  const Scratch scratch;
  EXPECT_THAT(error_of([&] { Detector(scratch.write("doors.onnx", "weights")); }),
              AllOf(HasSubstr("doors.onnx"), HasSubstr("YOLO")));
}

}  // namespace
}  // namespace onplan
