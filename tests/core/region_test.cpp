#include "core/region.h"

#include "core/outlines.h"
#include "core/random.h"
#include "core/segment_index.h"
#include "core/spline.h"
#include "support.h"

namespace onplan {
namespace {

Region box(double x0, double y0, double x1, double y1) {
  return {{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}};
}

}  // namespace

TEST(Region, KeepsItsHolesAndItsPrecisionFarFromTheOrigin) {
  const Region frame = subtracted(box(5e6, 0, 5e6 + 4, 3), box(5e6 + 1, 1, 5e6 + 2.0001, 2));
  EXPECT_NEAR(area_of(frame), 10.9999, 1e-6);
  EXPECT_EQ(parts_of(frame).size(), 1);
  EXPECT_FALSE(contains(frame, {5e6 + 1.5, 1.5}));
  EXPECT_TRUE(contains(frame, {5e6 + 3, 1.5}));
}

TEST(Region, ClosesNarrowGapsOnlyAndKeepsItsCorners) {
  const Region three = united(united(box(0, 0, 1, 1), box(1.2, 0, 2, 1)), box(3, 0, 4, 1));
  EXPECT_NEAR(area_of(without_gaps(three, 0.5)), 3, 1e-4);
}

TEST(Region, ComesBackFromTheCellsThatItPaints) {
  const Region turned{Rectangle{{5, 5, 0.4}, {6, 3}}.ring()};
  Raster<std::uint8_t> raster{Mask(200, 200), {0.05}};
  paint<std::uint8_t>(turned, 1, raster);
  const Rectangle traced = rectangle_round(trace_region(raster).at(0));
  EXPECT_LT((traced.size - Vec2(6, 3)).norm(), 0.08);
  EXPECT_NEAR(std::sin(traced.pose.angle() - 0.4), 0, 0.01);
}

TEST(Polyline, IsJoinedFromPiecesInAnyOrderAndDirection) {
  const Joined joined = join_ends(
      {{{1, 1}, {0, 1}}, {{1, 0}, {0, 0}}, {{0, 1}, {0, 0}}, {{1, 0}, {1, 1.0001}}}, 0.001);
  ASSERT_EQ(joined.lines.size(), 1);
  EXPECT_NEAR(std::abs(area_of(joined.lines[0])), 1, 1e-3);
  EXPECT_TRUE(joined.any_reversed);
}

TEST(Spline, WithTheRightWeightIsACircle) {
  const double w = std::sqrt(0.5);
  const Spline quarter{2, {0, 0, 0, 1, 1, 1}, {{1, 0, 0, 1}, {w, w, 0, w}, {0, 1, 0, 1}}};
  for (const Vec3& point : quarter.trace()) EXPECT_NEAR(point.norm(), 1, 1e-12);
  EXPECT_EQ(quarter.trace().back(), Vec3(0, 1, 0));
}

TEST(SegmentIndex, MissesNoSegmentWithinReach) {
  Random random(1);
  const auto any_point = [&] { return Vec2{random.uniform(0, 50), random.uniform(0, 50)}; };
  std::vector<Segment> segments(300);
  for (Segment& segment : segments) {
    segment.from = any_point();
    segment.to = segment.from + any_point() / 10;
  }
  const SegmentIndex index(segments);
  for (int i = 0; i < 100; ++i) {
    const Vec2 point = any_point();
    const auto is_near = [&](const Segment& segment) { return segment.distance_to(point) < 2; };
    EXPECT_EQ(std::ranges::count_if(index.near({point, point}, 2),
                                    [&](const Segment* each) { return is_near(*each); }),
              std::ranges::count_if(segments, is_near));
  }
}

}  // namespace onplan
