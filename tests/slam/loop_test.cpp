#include <gtest/gtest.h>

#include <functional>

#include "slam/visual/loops.h"

namespace onplan::visual {
namespace {

constexpr int kOnRing = 60;

Rigid3 pose_on_ring(int keyframe) {
  const double angle = 2 * kPi * keyframe / kOnRing;
  return to_rigid3(Rigid2(5 * Vec2(std::cos(angle), std::sin(angle)), angle));
}

// Each keyframe shares points with the next three.
VisualMap ring_of_keyframes(const std::function<int(int keyframe)>& points_made_by) {
  VisualMap map;
  for (int i = 0; i < kOnRing; ++i) map.add_keyframe({.pose = pose_on_ring(i)});
  for (int i = 0; i < kOnRing; ++i) {
    for (int k = 0; k < points_made_by(i); ++k) {
      const int point = map.add_point(pose_on_ring(i) * Vec3(2, 0.01 * k, 0));
      for (int seer = i; seer < std::min(i + 4, kOnRing); ++seer) {
        std::vector<Feature>& features = map.keyframes[seer].view.features;
        features.emplace_back();
        map.link(point, {seer, static_cast<int>(features.size()) - 1});
      }
    }
  }
  return map;
}

void rescale_from(int first, double scale, VisualMap& map) {
  const Rigid3 pose = map.keyframes[first].pose;
  std::vector<int> rest = map.keyframes_of(0);
  rest.erase(rest.begin(), rest.begin() + first);
  map.move(rest, std::vector(rest.size(), Similarity3::between(pose, pose, scale)));
}

double worst_error_after_closing(VisualMap map) {
  const Keyframe& last = map.keyframes.back();
  const auto correction =
      Similarity3::between(last.pose, pose_on_ring(kOnRing - 1), 1 / last.growth);
  spread_correction(map, {kOnRing - 1, 0, correction}, false);
  double worst = 0;
  for (int i = 0; i < kOnRing; ++i)
    worst = std::max(worst,
                     (map.keyframes[i].pose.translation() - pose_on_ring(i).translation()).norm());
  return worst;
}

TEST(Loop, TakesOutAnEvenDriftOfScale) {
  VisualMap map = ring_of_keyframes([](int) { return 100; });
  for (int i = 1; i < kOnRing; ++i) rescale_from(i, 0.996, map);
  EXPECT_LT(worst_error_after_closing(map), 0.2);
}

TEST(Loop, MendsALossOfScaleWhereItHappened) {
  VisualMap map = ring_of_keyframes([](int i) { return i >= 42 && i < 45 ? 10 : 100; });
  rescale_from(45, 0.25, map);
  EXPECT_LT(worst_error_after_closing(map), 0.1);
}

}  // namespace
}  // namespace onplan::visual
