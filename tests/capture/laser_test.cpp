#include "capture/bag/odometry_track.h"
#include "capture/clock.h"
#include "capture/recording.h"
#include "support.h"

namespace onplan {
namespace {

constexpr float kInfinite = std::numeric_limits<float>::infinity();

std::vector<Scan> scans_of(const std::string& log, Warnings& warnings) {
  const Scratch scratch;
  std::vector<Scan> scans;
  open_recording(scratch.write("log", log), {}, warnings)->for_each_scan([&](const Scan& scan) {
    scans.push_back(scan);
  });
  return scans;
}

}  // namespace

TEST(Ranges, KeepHitsNoReturnsAndInvalidBeamsApart) {
  const RangeScan scan{
      .min_range = 0.1F, .max_range = 10, .ranges = {2, 0, kInfinite, 11, NAN, -kInfinite, 0.05F}};
  RangeCensus census;
  census.add(scan);
  EXPECT_THAT((std::array{census.hits(), census.no_returns(), census.invalid()}),
              ElementsAre(1, 3, 3));
  EXPECT_THAT(to_sweep(scan, kInfinite, Rigid3::Identity()).hits, ElementsAre(Vec2(2, 0)));
}

TEST(Ranges, RevealAnUndeclaredConstantForNoReturn) {
  RangeCensus census;
  for (int i = 0; i < 30; ++i) census.add({.ranges = {1 + 0.1F * i, 50}});
  EXPECT_EQ(census.no_return_range(), 50);
  EXPECT_EQ(census.hits(), 30);
  for (int i = 0; i < 200; ++i) census.add({.ranges = {i == 0 ? 50.01F : 50}});
  EXPECT_EQ(census.no_return_range(), 50);
}

TEST(Mount, OfAnOffsetTurnedUpsideDownLaserIsAppliedWhole) {
  const Rigid3 mount = Eigen::Translation3d(1, 0, 0.5) * Eigen::AngleAxisd(kPi / 2, Vec3::UnitZ()) *
                       Eigen::AngleAxisd(kPi, Vec3::UnitX());
  const Sweep sweep = to_sweep({.angle_step = kPi / 2, .ranges = {2, 3}}, kInfinite, mount);
  EXPECT_TRUE(sweep.hits.at(0).isApprox(Vec2(1, 2)));
  EXPECT_TRUE(sweep.hits.at(1).isApprox(Vec2(4, 0)));
  EXPECT_EQ(describe_mount(mount), "at (1.000, 0.000, 0.500) m, turned 90.0 degrees, upside down");
}

TEST(Clock, FallsBackOnRecordingTimesAndThenOnFileOrder) {
  Warnings warnings;
  EXPECT_THAT(settle_times({{0, 5 * kSecond}, {0, 6 * kSecond}}, "/scan", warnings).times,
              ElementsAre(5 * kSecond, 6 * kSecond));
  EXPECT_THAT(settle_times({{0, 0}, {0, 0}}, "/scan", warnings).times,
              ElementsAre(0, kSecond / 10));
  EXPECT_THAT(warnings,
              ElementsAre(HasSubstr("recording times are used"), HasSubstr("file order")));
}

TEST(Clock, ReplacesOneWildStampAndKeepsTheOthers) {
  Warnings warnings;
  EXPECT_THAT(settle_times({{kSecond, 0}, {900 * kSecond, kSecond}, {3 * kSecond, 2 * kSecond}},
                           "/scan", warnings)
                  .times,
              ElementsAre(kSecond, 2 * kSecond, 3 * kSecond));
}

TEST(Carmen, GivesBeamsFromRightToLeftWithOdometryAndTheSensorsStamp) {
  Warnings warnings;
  const auto scans = scans_of(
      "FLASER 3 1 2 81.9 0 0 0 0 0 0 100.5 host 0.1\nFLASER 3 1 2 3 9 9 9 4 5 0.5 100.75 host "
      "0.2\n",
      warnings);
  ASSERT_EQ(scans.size(), 2);
  EXPECT_EQ(scans[0].sweeps[0].hits.size(), 2);
  EXPECT_TRUE(scans[1].sweeps[0].hits.at(2).isApprox(Vec2(0, 3)));
  EXPECT_EQ(scans[1].time, 100'750'000'000);
  EXPECT_TRUE(is_near(scans[1].odometry.value_or(Rigid2()), {4, 5, 0.5}, 1e-9, 1e-9));
}

TEST(Carmen, HonoursAStatedFieldOfView) {
  Warnings warnings;
  const auto scans =
      scans_of("PARAM laser_front_laser_fov 90\nFLASER 3 1 1 1 0 0 0 0 0 0 1 host 1\n", warnings);
  EXPECT_TRUE(scans.at(0).sweeps[0].hits.at(2).isApprox(unit_vector(kPi / 4)));
}

TEST(OdometryTrack, InterpolatesInOrderOfTimeButNotAcrossAGap) {
  const OdometryTrack track({.times = {kSecond, 0, 9 * kSecond}},
                            {{4, 0, 0.4}, {0, 0, 0}, {5, 0, 0}});
  EXPECT_TRUE(is_near(track.at(kSecond / 4).value_or(Rigid2()), {1, 0, 0.1}, 1e-9, 1e-9));
  EXPECT_FALSE(track.at(5 * kSecond));
  EXPECT_FALSE(track.at(-1));
}

TEST(Carmen, RefusesUtf16ByName) {
  using namespace std::string_literals;
  std::string wide = "\xFF\xFE";
  for (const char letter : "FLASER 2 1 2 0 0 0 0 0 0 1 host 1\n"s) wide += {letter, '\0'};
  Warnings warnings;
  EXPECT_THAT([&] { scans_of(wide, warnings); },
              testing::ThrowsMessage<InputError>(HasSubstr("UTF-16")));
}

TEST(Carmen, SaysWhichLineItCouldNotRead) {
  Warnings warnings;
  EXPECT_EQ(scans_of("FLASER 2 1 2 0 0 0 0 0 0 1 host 1\nFLASER 2 1 2 0 0", warnings).size(), 1);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("line 2")));
}

}  // namespace onplan
