#include "core/text.h"

#include "core/table.h"
#include "core/trajectory.h"
#include "core/yaml.h"
#include "support.h"

namespace onplan {

using namespace std::string_view_literals;

TEST(Time, KeepsEveryDigitOfAUnixTime) {
  EXPECT_EQ(parse_time("1700000000.123456789"), 1'700'000'000'123'456'789);
  EXPECT_EQ(format_time(1'700'000'000'123'456'789), "1700000000.123456789");
  EXPECT_EQ(format_time(-kSecond / 2), "-0.500000000");
}

TEST(Time, RecognisesStampsInNanoseconds) {
  EXPECT_EQ(parse_time("1700000000123456789"), 1'700'000'000'123'456'789);
  EXPECT_EQ(parse_time("noon"), std::nullopt);
}

TEST(Time, HasOneUnitThroughoutATrajectory) {
  std::string text;
  for (int i = 0; i < 9; ++i) text += std::to_string(i * 1'000'000'000LL) + " 0 0 0 0 0 0 1\n";
  const Trajectory read = read_tum(Scratch().write("t.tum", text));
  for (int i = 0; i < 9; ++i) EXPECT_EQ(read[i].time, i * kSecond);
}

TEST(Tum, IsRefusedIfItsHeadingsGiveAnotherOrder) {
  const Scratch scratch;
  const auto file = scratch.write("t.tum", "# time tx ty tz qw qx qy qz\n0 0 0 0 1 0 0 0\n");
  EXPECT_THAT(error_of([&] { read_tum(file); }), HasSubstr("another order"));
}

TEST(Time, OfSlowUnixMillisecondsIsNotTakenForMicroseconds) {
  EXPECT_EQ(parse_time("1700000000000", tick_of(std::array{17e11, 17e11 + 5000, 17e11 + 10'000})),
            1'700'000'000 * kSecond);
}

TEST(Text, IsTheSameInEveryCommonEncoding) {
  for (const auto bytes : {"Tür\n"sv, "\xEF\xBB\xBFTür\r\n"sv, "T\xFCr\r"sv,
                           "\xFF\xFET\0\xFC\0r\0\n\0"sv, "\xFE\xFF\0T\0\xFC\0r\0\n"sv}) {
    EXPECT_EQ(decode_text(bytes), "Tür\n");
  }
}

TEST(Table, ReadsSemicolonsWithDecimalCommas) {
  const Scratch scratch;
  const Table table(scratch.write("t.csv", "x;y;name\r\n\r\n1,5;-2,25;\"a;b\"\r\n"));
  ASSERT_EQ(table.rows().size(), 2);
  EXPECT_EQ(table.number(table.rows()[1], 1), -2.25);
  EXPECT_EQ(table.rows()[1].cells[2], "a;b");
}

TEST(Table, NamesTheLineOfABadNumber) {
  const Scratch scratch;
  const Table table(scratch.write("t.csv", "1,2\n\n3,four\n"));
  EXPECT_THAT(error_of([&] { table.number(table.rows()[1], 1); }),
              AllOf(HasSubstr("t.csv"), HasSubstr("line 3"), HasSubstr("four")));
}

TEST(Table, TakesASpreadsheetsErrorForABadNumberAndNotForARemark) {
  const Scratch scratch;
  const Table table(scratch.write("t.csv", "# x,y\n#DIV/0!,2\n3,4\n"));
  EXPECT_THAT(error_of([&] { table.number(table.rows()[0], 0); }), HasSubstr("#DIV/0!"));
}

TEST(Yaml, TakesANoBreakSpaceForABlankExceptWithinAName) {
  const YAML::Node root =
      parse_yaml("a\u00A0:\u00A01\nb:\n\u00A0\u00A0-\u00A0Room\u00A02\n", "")[0];
  EXPECT_EQ(root["a"].Scalar(), "1");
  EXPECT_EQ(root["b"][0].Scalar(), "Room\u00A02");
}

TEST(Yaml, KeepsAliasesThatDoNotSwell) {
  EXPECT_EQ(parse_yaml("a: &list [1, 2]\nb: *list", "")[0]["b"][1].Scalar(), "2");
}

TEST(Yaml, AdvisesQuotesForAPatternThatStartsWithAStar) {
  EXPECT_THAT([] { parse_yaml("locations: *RM", ""); },
              testing::ThrowsMessage<InputError>(HasSubstr("in quotes")));
}

TEST(Table, WritesNoCellThatASpreadsheetWouldRun) {
  EXPECT_THAT(csv_cell("=1+1"), HasSubstr("'=1+1"));
  EXPECT_EQ(csv_cell("-2.5"), "-2.5");
  EXPECT_EQ(csv_cell("a \"b\", c"), "\"a \"\"b\"\", c\"");
}

TEST(Tum, IsWrittenInOrderOfTimeAndReadBack) {
  const Scratch scratch;
  const Trajectory read = read_tum(scratch.write(
      "a.tum", format_tum({{2 * kSecond, to_rigid3({1, 2, 3})}, {kSecond + 1, to_rigid3({})}})));
  ASSERT_EQ(read.size(), 2);
  EXPECT_EQ(read[0].time, kSecond + 1);
  EXPECT_TRUE(is_near(to_rigid2(read[1].pose), {1, 2, 3}, 1e-6, 1e-6));
}

}  // namespace onplan
