#include <gmock/gmock.h>

#undef NDEBUG
#include <cassert>

#include "core/assert_trap.h"
#include "core/random.h"
#include "perceive/barcode/tracks.h"

namespace onplan::barcode {
namespace {

// EAN-13 5901234123457 and 4006381333931, drawn by the tables of the GS1 General Specifications.
constexpr std::string_view kFirstEan =
    "1010001011010011101100110010011011110100111010101011001101101100100001010111001001110100010010"
    "1";
constexpr std::string_view kSecondEan =
    "1010001101010011101011110111101000100101100110101010000101000010100001011101001000010110011010"
    "1";
const Code kFirstCode{Symbology::kEan13, "5901234123457"};

struct Print {
  std::string_view modules = kFirstEan;
  Rigid2 pose{200, 150, 0};
  double module = 2;  // Pixels.
  double blur = 0.3;  // Modules.
  double noise = 2;
};

GreyImage photograph_of(const Print& print, Random& random) {
  GreyImage image(400, 300);
  const Rigid2 label_from_image = print.pose.inverse();
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Vec2 at = label_from_image * Vec2(x + 0.5, y + 0.5) / print.module + Vec2(47.5, 0);
      const auto share_before = [&](int edge) {
        return std::erfc((at.x() - edge) / print.blur / std::sqrt(2.0)) / 2;
      };
      double ink = 0;
      const int nearest = static_cast<int>(at.x());
      for (int i = std::max(nearest - 5, 0); i < std::min(nearest + 6, 95); ++i) {
        if (print.modules[i] == '1' && std::abs(at.y()) < 18)
          ink += share_before(i + 1) - share_before(i);
      }
      image(x, y) = static_cast<std::uint8_t>(200 - 150 * ink + random.normal(print.noise));
    }
  }
  return image;
}

TEST(Barcodes, AreReadAtAnyAngleAndFoundWhereTheyAre) {
  Random random(1);
  for (double angle = 0; angle < 2 * kPi; angle += 0.55) {
    const std::vector<Reading> readings =
        read_barcodes(photograph_of({.pose = {190, 160, angle}}, random));
    ASSERT_EQ(readings.size(), 1) << angle;
    EXPECT_EQ(readings[0].code, kFirstCode);
    EXPECT_LT((readings[0].box.pose.translation() - Vec2(190, 160)).norm(), 12);
  }
}

TEST(Barcodes, TheBarModelReadsWhatIsTooBlurredForTheLibraries) {
  Random random(1);
  const GreyImage image = photograph_of({.module = 2.5, .blur = 1}, random);
  EXPECT_THAT(read_barcodes(image, {.bar_model = false}), testing::IsEmpty());
  EXPECT_THAT(read_barcodes(image),
              testing::ElementsAre(testing::Field(&Reading::code, kFirstCode)));
}

TEST(Barcodes, AWrongCheckDigitIsNotMendedIntoSomeOtherCode) {
  Random random(1);
  const std::string spoiled = std::string(kFirstEan).replace(85, 7, "1100110");
  for (const double blur : {0.3, 0.7, 1.0})
    EXPECT_THAT(read_barcodes(photograph_of({.modules = spoiled, .blur = blur}, random)),
                testing::IsEmpty());
}

TEST(LabelTracker, FollowsALabelAndKeepsItApartFromOneThatTakesItsPlace) {
  Random random(1);
  LabelTracker tracker;
  for (int i = 0; i < 60; ++i) {
    const Print print{i < 30 ? kFirstEan : kSecondEan, {170.0 + i, 150, 0.2}};
    tracker.add({i * kSecond / 30, photograph_of(print, random)});
  }
  const std::vector<LabelTrack> tracks = tracker.finish();
  ASSERT_EQ(tracks.size(), 2);
  EXPECT_EQ(tracks[0].code, kFirstCode);
  EXPECT_EQ(tracks[1].code.text, "4006381333931");
  EXPECT_LT(tracks[0].sightings.back().time, kSecond);
  EXPECT_LT(tracker.frames_read(), 30);
}

TEST(LabelTracker, ReadsALabelThatIsBlurredInEveryFrame) {
  for (const bool has_model : {false, true}) {
    Random random(1);
    LabelTracker tracker({.key_frames = false, .bar_model = has_model});
    for (int i = 0; i < 8; ++i) {
      const Print print{.pose = {190.0 + 3 * i, 150, 0.2}, .module = 2.5, .blur = 1, .noise = 4};
      tracker.add({i * kSecond / 10, photograph_of(print, random)});
    }
    const std::vector<LabelTrack> tracks = tracker.finish();
    ASSERT_EQ(tracks.size(), has_model ? 1 : 0);
    for (const LabelTrack& track : tracks) EXPECT_EQ(track.code, kFirstCode);
  }
}

TEST(KeyFrames, AStillCameraGivesItsSharpestFrame) {
  Random random(1);
  KeyFrames chooser;
  std::vector<Nanoseconds> chosen;
  for (int i = 0; i < 30; ++i) {
    const Print print{.pose = {200, 150, 0.7}, .blur = i == 17 ? 0.3 : 0.9};
    if (const auto key = chooser.add({i * kSecond / 30, photograph_of(print, random)}))
      chosen.push_back(key->time);
  }
  EXPECT_THAT(chosen, testing::Contains(17 * kSecond / 30));
  EXPECT_LT(chosen.size(), 12);
}

TEST(AssertTrap, CatchesAnAssertionInsideAndNoOther) {
  const auto fail = [] { __assert_fail("false", "library.cpp", 1, "work"); };
  EXPECT_FALSE(survives_asserts(fail));
  EXPECT_TRUE(survives_asserts([] {}));
  EXPECT_DEATH(fail(), "library.cpp");
}

}  // namespace
}  // namespace onplan::barcode
