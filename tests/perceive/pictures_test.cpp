#include <gtest/gtest.h>

#include "core/motion.h"
#include "core/random.h"
#include "perceive/keypoints.h"
#include "perceive/tags.h"
#include "perceive/vanishing.h"
#include "support.h"

namespace onplan {
namespace {

template <typename Shade>
GreyImage painted(Shade shade) {
  GreyImage image(200, 160);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x)
      image(x, y) = static_cast<std::uint8_t>(shade(Vec2(x, y)));
  }
  return image;
}

TEST(Keypoints, ASpotIsFoundToATenthOfAPixelAtEverySizeUnlessItIsMasked) {
  const Vec2 spot(80.3, 70.6);
  const GreyImage image = painted(
      [&](const Vec2& pixel) { return 50.5 + 150 * std::exp(-(pixel - spot).squaredNorm() / 18); });
  const std::vector<Keypoint> found = find_keypoints(image, 100);
  ASSERT_GE(found.size(), 3);
  for (const Keypoint& each : found)
    EXPECT_LT((each.pixel.cast<double>() - spot).norm(), 0.1 * each.size);
  Mask usable(200, 160);
  for (int y = 0; y < 160; ++y) std::fill_n(&usable(100, y), 100, 1);
  EXPECT_TRUE(find_keypoints(image, 100, usable).empty());
}

TEST(Tags, ADrawnTagIsReadWithItsCorners) {
  const GreyImage tag = draw_tag(42);
  const std::vector<Tag> found = TagFinder().find(painted(
      [&](const Vec2& pixel) { return tag.value_or(floor_cell(pixel / 10) - Cell(4, 3), 255); }));
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].id, 42);
  EXPECT_LT((found[0].corners[0] + found[0].corners[2] - 2 * Vec2(89.5, 79.5)).norm(), 0.5);
}

TEST(Tags, RealOnesAreReadWhereViSPReadsThem) {
  const std::filesystem::path folder = data_folder() / "camera/tags";
  if (!exists(folder)) GTEST_SKIP() << "the real files are not in " << folder;
  const std::vector<Tag> found =
      TagFinder().find(grey_of(decode_colour(read_file(folder / "desk.png"), "")));
  ASSERT_EQ(found.size(), 12);
  std::ifstream listed(folder / "desk-corners.txt");
  for (const Tag& tag : found) {
    std::string name;
    listed >> name;
    EXPECT_EQ(name, "36h11_id:_" + std::to_string(tag.id));
    Vec2 apart(0, 0);
    for (const Vec2& corner : tag.corners) {
      Vec2 theirs(0, 0);
      listed >> theirs.y() >> theirs.x();
      apart += (corner - theirs) / 4;
    }
    EXPECT_LT(apart.norm(), 1);
  }
}

TEST(Vanishing, TheVerticalIsFoundThoughHalfTheEdgesRunAnyhow) {
  const Mat3 axes = rotation_of({1.2, 0.3, -0.4});
  Random random(1);
  const auto any = [&] {
    return Vec3{random.normal(1), random.normal(1), random.normal(1)}.normalized();
  };
  std::vector<Arc> arcs;
  for (int i = 0; i < 120; ++i) {
    const Vec3 from = any();
    arcs.push_back({from, (from + 0.2 * (i < 60 ? Vec3(axes.col(i % 3)) : any())).normalized()});
  }
  const Vec3 up = find_building_axes(arcs, rotation_of({0.4, 0, 0}) * axes.col(2))
                      .value_or(Mat3::Identity())
                      .col(2);
  EXPECT_LT(angle_between(up, axes.col(2)), radians(0.3));
  EXPECT_FALSE(find_building_axes(std::span(arcs).subspan(60), axes.col(2)));
}

}  // namespace
}  // namespace onplan
