#include <gtest/gtest.h>

#include "perceive/ground_grid.h"
#include "perceive/matrix_product.h"
#include "perceive/patch_network.h"

namespace onplan {
namespace {

TEST(MatrixProduct, IsEigensForAnyNumberOfColumns) {
  for (const int columns : {1, 4, 7}) {
    const Eigen::MatrixXf left = Eigen::MatrixXf::Random(32, 9);
    const Eigen::MatrixXf right = Eigen::MatrixXf::Random(9, columns);
    EXPECT_TRUE(product_of(left, right).isApprox(left * right));
    EXPECT_TRUE(product_of(left, Eigen::MatrixXf(right.transpose()), true).isApprox(left * right));
  }
}

std::vector<PatchPair> noisy_pairs(Random& random) {
  std::vector<PatchPair> pairs(30);
  for (PatchPair& pair : pairs) {
    pair.place = {random.uniform(0, 1e4), 0};
    for (size_t i = 0; i < pair.first.size(); ++i) {
      pair.first[i] = static_cast<std::uint8_t>(random.index(100));
      pair.second[i] = static_cast<std::uint8_t>(pair.first[i] + random.index(150));
    }
  }
  return pairs;
}

TEST(PatchNetwork, ItsGradientIsTheSlopeOfItsLoss) {
  Random random(1);
  const std::vector<PatchPair> pairs = noisy_pairs(random);
  const PatchNetwork network(random);
  const Eigen::VectorXf gradient = network.lesson_from(pairs).gradient;
  // Within each of the three layers.
  for (const auto& [first, count] : {std::pair(0, 272), {272, 4640}, {4912, 100'000}}) {
    const auto loss_at = [&, start = first, size = count](float step) {
      PatchNetwork moved = network;
      moved.weights.segment(start, size) += step * gradient.segment(start, size).normalized();
      return moved.lesson_from(pairs).loss;
    };
    EXPECT_NEAR(
        (loss_at(0.003F) - loss_at(-0.003F)) / 0.006 / gradient.segment(first, count).norm(), 1,
        0.1);
  }
}

TEST(PatchNetwork, LearnsToTellPairsApart) {
  Random random(1);
  const std::vector<PatchPair> pairs = noisy_pairs(random);
  PatchNetwork network(random);
  const double before = network.lesson_from(pairs).loss;
  Adam adam;
  for (int i = 0; i < 40; ++i)
    network.weights += 1e-3F * adam.step(network.lesson_from(pairs).gradient);
  EXPECT_LT(network.lesson_from(pairs).loss, before / 2);
  EXPECT_NEAR(network.lesson_from(pairs).accuracy, 1, 1e-6);
}

// One metre up and looking 30 degrees down, at a wall 2 m ahead and a person before it on the left.
std::vector<GroundRay> rays_towards_wall(double ahead) {
  const Camera camera = Camera::pinhole(640, 480, 480);
  const Rigid3 pose = Eigen::Translation3d(0, 0, 1) *
                      Eigen::AngleAxisd(radians(30), Vec3::UnitY()) *
                      Rigid3(Mat3{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}});
  const double foot = 128 + 256 * std::tan(std::atan(1 / ahead) - radians(30));
  Grid<Cover> cover(512, 256, Cover::kGround);
  for (int y = 0; y < 256; ++y) {
    for (int x = 0; x < 512; ++x) {
      if (y + 0.5 < foot) cover(x, y) = Cover::kObject;
      if (x < 100 && y < 200) cover(x, y) = Cover::kPerson;
    }
  }
  return local_map(ground_columns(cover, camera), pose);
}

TEST(Ground, AWallsFootIsMappedAndAPersonOrWhatIsFarIsNot) {
  int feet = 0;
  for (const GroundRay& ray : rays_towards_wall(2)) {
    feet += ray.ends_at_foot;
    EXPECT_NEAR(ray.ends_at_foot ? ray.open.to.x() : 2, 2, 0.02);
  }
  EXPECT_GT(feet, 90);
  EXPECT_EQ(std::ranges::count(rays_towards_wall(2.7), true, &GroundRay::ends_at_foot), 0);
}

TEST(Ground, ARobotSeesTheFootOfWhatItPassesAndNoneAtAnUprightEdge) {
  const Camera camera = Camera::pinhole(512, 256, 300);
  const Rigid3 pose = Eigen::Translation3d(0, 0, 0.5) *
                      Eigen::AngleAxisd(radians(25), Vec3::UnitY()) *
                      Rigid3(Mat3{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}});
  // A thin, tall panel runs from 0.7 to 1.5 m ahead, 0.3 m to the left.
  Grid<Cover> cover(512, 256, Cover::kGround);
  for (int y = 0; y < 256; ++y) {
    for (int x = 0; x < 512; ++x) {
      const Vec3 way = pose.linear() * camera.bearing(Vec2(x, y));
      const Vec3 met = pose.translation() + 0.3 / way.y() * way;
      if (met.x() > 0.7 && met.x() < 1.5 && met.z() > 0) cover(x, y) = Cover::kObject;
    }
  }
  int feet = 0;
  for (const GroundRay& ray : obstacle_map(cover, camera, pose)) {
    if (!ray.ends_at_foot) continue;
    ++feet;
    EXPECT_LT((Segment{{0.7, 0.3}, {1.5, 0.3}}.distance_to(ray.open.to)), 0.1);
  }
  EXPECT_GT(feet, 8);
}

TEST(Ground, AnObstacleNeedsTwoViewsAndGoesWhenMoreSeeFloorThere) {
  const Vec2 spot(1.55, 0.05);
  GroundGrid grid;
  grid.add(rays_towards_wall(1.55));
  EXPECT_FALSE(grid.is_obstacle(spot));
  grid.add(rays_towards_wall(1.55));
  EXPECT_TRUE(grid.is_obstacle(spot));
  for (int i = 0; i < 3; ++i) grid.add(rays_towards_wall(2.4));
  EXPECT_TRUE(grid.is_open(spot));
  EXPECT_FALSE(grid.is_obstacle(spot));
}

}  // namespace
}  // namespace onplan
