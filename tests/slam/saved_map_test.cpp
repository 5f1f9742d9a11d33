#include "slam/saved_map.h"

#include "support.h"

namespace onplan {
namespace {

const std::filesystem::path kVersionOne = ONPLAN_TEST_FILES "/version-1.onplan";

}  // namespace

TEST(SavedMap, OfVersionOneOpensWhole) {
  const LidarMap map = read_saved_map(kVersionOne, {});
  EXPECT_EQ(map.submaps.size(), 2);
  EXPECT_EQ(map.path.size(), 76);
  EXPECT_EQ(map.path.front().time, 1'700'000'000 * kSecond);
  EXPECT_TRUE(is_near(map.poses[0] * map.path[0].piece_from_base, {}, 1e-9, 1e-9));
  EXPECT_GT(map.submaps.back().surface.points().size(), 20);
}

TEST(SavedMap, IsReadBackAsItWasWritten) {
  LidarMap map{.poses = {{1, 2, 3}, {4, 5, -1}},
               .ties = {{0, 1, {1, 0, 0.5}, Vec3(1, 2, 3).asDiagonal(), true}},
               .path = {{7, 1, {0.5, 0, 0}}}};
  map.submaps.emplace_back(std::vector<Sweep>{{{0.25, 0}, {{1, 2}, {3, 4}}}}, LidarOptions());
  map.submaps.emplace_back();
  const Scratch scratch;
  const LidarMap again = read_saved_map(scratch.write("m", encode_saved_map(map)), {});
  EXPECT_THAT(again.submaps.at(0).sweeps.at(0).hits, ElementsAre(Vec2(1, 2), Vec2(3, 4)));
  EXPECT_TRUE(is_near(again.poses.at(1), {4, 5, -1}, 1e-12, 1e-12));
  EXPECT_EQ(again.ties.at(0).information(2, 2), 3);
  EXPECT_TRUE(again.ties.at(0).doubtful);
  EXPECT_EQ(again.path.at(0).piece, 1);
}

TEST(SavedMap, OfANewerVersionIsRefusedNamingBoth) {
  std::string bytes = read_file(kVersionOne);
  bytes[10] = 7;
  const Scratch scratch;
  EXPECT_THAT(error_of([&] { read_saved_map(scratch.write("m", bytes), {}); }),
              AllOf(HasSubstr("version 7"), HasSubstr("up to 1")));
}

TEST(SavedMap, ThatIsCutOffOrAlteredIsRefused) {
  std::string bytes = read_file(kVersionOne);
  const Scratch scratch;
  EXPECT_THAT(error_of([&] { read_saved_map(scratch.write("m", bytes.substr(0, 900)), {}); }),
              HasSubstr("damaged"));
  bytes[900] ^= 1;
  EXPECT_THAT(error_of([&] { read_saved_map(scratch.write("m", bytes), {}); }),
              HasSubstr("damaged"));
}

}  // namespace onplan
