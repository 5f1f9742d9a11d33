#include "inspect/label_places.h"

#include <gtest/gtest.h>

namespace onplan {
namespace {

// A camera that looks up the z axis, and moves along x by `stride` in each second.
struct RackWalk {
  Camera camera{.width = 1000, .height = 800, .focal = {800, 800}, .centre = {500, 400}};
  Storey storey;
  Trajectory path;

  explicit RackWalk(double stride) {
    for (int i = 0; i < 20; ++i)
      path.push_back({i * kSecond, Rigid3(Eigen::Translation3d(stride * i, 0, 0))});
  }

  barcode::LabelTrack track(const std::string& text, const Vec3& point, int first, int end) const {
    barcode::LabelTrack result{{barcode::Symbology::kCode128, text}};
    for (int i = first; i < end; ++i) {
      const Vec3 seen = point - path[i].pose.translation();
      result.sightings.push_back({path[i].time, camera.centre + 800 * seen.head<2>() / seen.z()});
    }
    return result;
  }

  std::vector<Label> place(const std::vector<barcode::LabelTrack>& tracks) const {
    return labels_on_plan(tracks, camera, std::vector<FilmedStorey>{{&storey, path}}, {{"RM*"}});
  }
};

TEST(LabelPlaces, LieWhereTheSightLinesMeetThoughOneStrays) {
  const RackWalk walk(0.1);
  barcode::LabelTrack track = walk.track("RM1", {0.5, 0.2, 2}, 0, 10);
  track.sightings[0].pixel.x() += 90;
  const LabelPlace place = walk.place({track}).at(0).place.value_or(LabelPlace());
  EXPECT_LT((place.position - Vec3(0.5, 0.2, 2)).norm(), 0.02);
}

TEST(LabelPlaces, AreNotGivenByACameraThatHardlyMoves) {
  const RackWalk walk(0.002);
  EXPECT_FALSE(walk.place({walk.track("RM1", {0.5, 0.2, 2}, 0, 10)}).at(0).place);
}

TEST(LabelPlaces, AreNotTakenFromTheJitterOfPoses) {
  const RackWalk walk(0.002);  // So near a label, even this would give a sharp meeting point.
  EXPECT_FALSE(walk.place({walk.track("RM1", {0, 0, 0.3}, 0, 10)}).at(0).place);
}

TEST(LabelPlaces, ALabelSeenTwiceIsOneAndLikeGoodsElsewhereAreAnother) {
  const RackWalk walk(0.15);
  const std::vector<Label> labels =
      walk.place({walk.track("RM1", {0.5, 0, 2}, 0, 8), walk.track("soap", {0.6, 0.3, 2}, 1, 5),
                  walk.track("soap", {0.6, 0.3, 2}, 6, 10), walk.track("RM2", {2, 0, 2}, 10, 18),
                  walk.track("soap", {1.9, 0.3, 2}, 11, 18)});
  ASSERT_EQ(labels.size(), 4);
  EXPECT_EQ(std::pair(labels[1].location, labels[1].count), std::pair(std::string("RM1"), 8UL));
  EXPECT_EQ(labels[3].location, "RM2");
}

TEST(LabelPlaces, GoodsWhoseLocationWasNotReadDoNotGetTheNeighbours) {
  const RackWalk walk(0.15);
  std::vector<barcode::LabelTrack> tracks;
  for (int i = 0; i < 5; ++i) {
    tracks.push_back(walk.track("RM" + std::to_string(i), {0.2, 0.7 * i - 1.4, 2}, 0, 10));
    tracks.push_back(walk.track("box" + std::to_string(i), {0.4, 0.7 * i - 1.4, 2}, 0, 10));
  }
  tracks.push_back(walk.track("soap", {1.2, 0, 2}, 1, 10));
  const std::vector<Label> labels = walk.place(tracks);
  EXPECT_EQ(std::pair(labels.back().code.text, labels.back().location),
            std::pair(std::string("soap"), std::string()));
  EXPECT_EQ(std::ranges::count(labels, "RM2", &Label::location), 1);
}

}  // namespace
}  // namespace onplan
