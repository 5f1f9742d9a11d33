#include "fuzz/parsers.h"
#include "support.h"

namespace onplan {
namespace {

TEST(Parsers, ReadOrRefuseWhatOnceBrokeThem) {
  int count = 0;
  for (const auto& folder : std::filesystem::directory_iterator(ONPLAN_TEST_FILES "/fuzzed")) {
    const auto parser =
        std::ranges::find(parsers(), folder.path().filename().string(), &Parser::name);
    ASSERT_NE(parser, parsers().end()) << folder;
    for (const auto& file : std::filesystem::directory_iterator(folder)) {
      EXPECT_NO_THROW(feed(*parser, read_file(file))) << file;
      ++count;
    }
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace onplan
