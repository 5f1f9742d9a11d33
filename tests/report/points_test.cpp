#include "report/points.h"

#include "support.h"

namespace onplan {
namespace {

std::string doubled(std::string_view table) {
  const Scratch scratch;
  return PointTable(scratch.write("p.csv", table)).carried([](const Vec2& point) -> Vec2 {
    return 2 * point;
  });
}

}  // namespace

TEST(PointTable, TakesBareNumbers) {
  EXPECT_EQ(doubled("1,2\n3,4\n"), "x,y\n2.0000,4.0000\n6.0000,8.0000\n");
}

TEST(PointTable, FindsItsColumnsByNameAndKeepsTheOthers) {
  EXPECT_EQ(doubled("Sockets;;\nName;Y (m);X (m)\nby the door;1,5;2\n"),
            "x,y,Name\n4.0000,3.0000,by the door\n");
}

TEST(PointTable, TellsRemarksFromHeadersAndNamesThatStartWithAHash) {
  EXPECT_EQ(doubled("# id,x,y\n7,1,2\n"), "x,y,id\n2.0000,4.0000,7\n");
  EXPECT_EQ(doubled("name,x,y\n#1,1,2\n# checked\n"), "x,y,name\n2.0000,4.0000,#1\n");
  EXPECT_THAT(error_of([] { doubled("x,y\n1,5,2,5\n"); }), HasSubstr("more cells"));
}

TEST(PointTable, DropsNoRowSilently) {
  EXPECT_THAT(error_of([] { doubled("x,y\n1,2\n3,\n"); }), HasSubstr("line 3"));
  EXPECT_THAT(error_of([] { doubled("x (mm),y (mm)\n1,2\n"); }),
              HasSubstr("no columns headed x and y"));
  EXPECT_THAT(error_of([] { doubled("1,5,2\n2,6,3\n3,4,4\n"); }), HasSubstr("number the points"));
  EXPECT_EQ(doubled("Northing (m),Easting (m)\n2,1\n"), doubled("x,y\n1,2\n"));
}

}  // namespace onplan
