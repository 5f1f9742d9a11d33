#include "core/ros_map.h"

#include "support.h"

namespace onplan {

class RosMapFile : public testing::Test {
 protected:
  OccupancyMap read(const std::string& fields) {
    scratch.write("m.pgm", "P2 3 2 255\n0 205 254\n254 254 254\n");
    return read_ros_map(scratch.write("m.yaml", "image: m.pgm\n" + fields), warnings).map;
  }

  Scratch scratch;
  Warnings warnings;
};

TEST_F(RosMapFile, HonoursTheYawOfItsOrigin) {
  const OccupancyMap map = read("resolution: 0.5\norigin: [10, 20, 1.5707963267949]\n");
  EXPECT_EQ(map.grid, drawn({"# .", "..."}));
  EXPECT_TRUE(map.frame.centre({0, 1}).isApprox(Vec2(9.25, 20.25)));
}

TEST_F(RosMapFile, WarnsOfAYawInDegrees) {
  read("resolution: 0.5\norigin: [10, 20, 90]\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("1.5708")));
}

TEST_F(RosMapFile, KeepsUnknownUnknownUnderALooseThresholdAndWarns) {
  EXPECT_EQ(read("resolution: 1\norigin: [0, 0, 0]\nfree_thresh: 0.25\n").grid,
            drawn({"# .", "..."}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("free_thresh")));
}

TEST_F(RosMapFile, HonoursNegate) {
  EXPECT_EQ(read("resolution: 1\norigin: [0, 0, 0]\nnegate: 1\n").grid, drawn({".##", "###"}));
}

TEST_F(RosMapFile, NamesTheFieldThatIsWrong) {
  EXPECT_THAT(error_of([&] { read("resolution: 1\norigin: [0, .nan, 0]\n"); }),
              AllOf(HasSubstr("line 3"), HasSubstr("`origin`")));
  EXPECT_THAT(error_of([&] { read("origin: [0, 0, 0]\n"); }), HasSubstr("`resolution` is missing"));
}

TEST_F(RosMapFile, ReloadsAsItWasWritten) {
  const OccupancyMap map{drawn({"#. ", " .#", "..."}), {0.025, {-3, 4, 0.5}}};
  OutputFolder folder(scratch.path(), {});
  write_ros_map(map, folder);
  folder.commit();
  const OccupancyMap again = read_ros_map(scratch.path() / "map.yaml", warnings).map;
  EXPECT_EQ(again.grid, map.grid);
  EXPECT_EQ(again.frame.resolution, 0.025);
  EXPECT_TRUE(is_near(again.frame.world_from_grid, {-3, 4, 0.5}, 1e-6, 1e-6));
  EXPECT_THAT(warnings, IsEmpty());
}

}  // namespace onplan
