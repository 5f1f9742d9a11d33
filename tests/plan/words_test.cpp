#include "plan/drawing/scale.h"
#include "plan/vocabulary.h"
#include "support.h"

namespace onplan {

TEST(Vocabulary, KnowsWallsInManyLanguagesButNotWithinOtherWords) {
  for (const char* name : {"A-WALL-EXTR", "015 Innenwände", "MURS", "СТЕНЫ", "A—墙体", "Ściany"}) {
    EXPECT_TRUE(speaks_of(name, Subject::kWall)) << name;
  }
  for (const char* name : {"Murphy bed", "armure", "Wallace-House$0$A-FURN"})
    EXPECT_FALSE(speaks_of(name, Subject::kWall)) << name;
}

TEST(PrintedScales, AreToldFromTimesDatesAndSlopes) {
  EXPECT_THAT(
      printed_scales("Detail 1:20\nESCALA: 1 / 200\nM 1:200\n1:35 PM\n1/29/2015\nRamp 1:12"),
      ElementsAre(200, 20));
  EXPECT_THAT(printed_scales("1 1/2\" = 1'-0\"\n1\" = 20'"), ElementsAre(8, 240));
}

}  // namespace onplan
