#include "match/align.h"

#include "match/faces.h"
#include "match/pose_graph.h"
#include "support.h"

namespace onplan {
namespace {

// Walls that face to their left.
Surface walls_through(const std::vector<Vec2>& corners) {
  Surface surface;
  for (size_t i = 1; i < corners.size(); ++i) {
    const Vec2 along = corners[i] - corners[i - 1];
    for (int k = 0; k * 0.05 < along.norm(); ++k) {
      surface.push_back(
          {corners[i - 1] + k * 0.05 * along.normalized(), left_of(along).normalized()});
    }
  }
  return surface;
}

Surface room() { return walls_through({{-3, -2}, {3, -2}, {3, 2}, {-3, 2}, {-3, -2}}); }

}  // namespace

TEST(Align, RecoversAHiddenPoseDespiteClutter) {
  const Rigid2 hidden(0.15, -0.1, radians(3));
  Surface seen;
  append(seen, hidden.inverse(), room());
  append(seen, hidden.inverse(), walls_through({{-1, -1.7}, {1, -1.7}}));
  EXPECT_TRUE(is_near(align(SurfaceMap(room()), seen, {}, {}).target_from_source.rigid, hidden,
                      0.002, 0.001));
}

TEST(Align, RecoversAHiddenScale) {
  Surface seen = room();
  for (SurfacePoint& point : seen) point.position /= 1.04;
  EXPECT_NEAR(align(SurfaceMap(room()), seen, {}, {.free_scale = true}).target_from_source.scale,
              1.04, 1e-3);
}

TEST(Align, TakesTheSideOfAThinWallThatFacesTheViewer) {
  const SurfaceMap wall(walls_through({{0, 0.1}, {5, 0.1}, {5, 0}, {0, 0}}));
  const Alignment found = align(wall, walls_through({{1, 0.01}, {4, 0.01}}), {}, {});
  EXPECT_NEAR(found.target_from_source.rigid.translation().y(), 0.09, 1e-3);
}

TEST(Align, KnowsThatACorridorDoesNotFixThePosition) {
  const Surface corridor = walls_through({{0, 0}, {9, 0}});
  EXPECT_LT(weakest_hold(match_terms(SurfaceMap(corridor), corridor, {}, {})), 1e-6);
  EXPECT_NEAR(weakest_hold(match_terms(SurfaceMap(room()), room(), {}, {})), 160, 5);
}

TEST(Fuse, AveragesNeighboursButNotOppositeFaces) {
  const Fused fused =
      fuse(Surface{{{0, 0}, {0, 1}}, {{0.04, 0.02}, {0, 1}}, {{0, -0.01}, {0, -1}}}, 0.08);
  EXPECT_THAT(fused.index_of, ElementsAre(0, 0, 1));
  EXPECT_TRUE(fused.surface[0].position.isApprox(Vec2(0.02, 0.01)));
}

TEST(Faces, LieOnTheCellEdgesAndLookOutward) {
  const Surface faces = trace_faces(
      mask_of(drawn({"......", ".####.", ".####.", ".####.", "......"}), Occupancy::kOccupied), {});
  ASSERT_EQ(faces.size(), 14);
  for (const SurfacePoint& face : faces) {
    EXPECT_DOUBLE_EQ(face.normal.dot(face.position - Vec2(3, 2.5)), face.normal.x() != 0 ? 2 : 1.5);
  }
}

TEST(Faces, OfAStaircaseOfCellsHaveTheSlopeOfTheLine) {
  Mask line(60, 30);
  for (int x = 0; x < 60; ++x) line(x, x / 2) = 1;
  const Surface faces = trace_faces(line, {.roughness = 1.3});
  const auto on_slope = [](const SurfacePoint& face) {
    return std::abs(face.normal.dot(Vec2(2, 1).normalized())) < 0.05;
  };
  EXPECT_GT(std::ranges::count_if(faces, on_slope), faces.size() * 9 / 10);
}

TEST(PoseGraph, SpreadsTheErrorOfALoopEvenly) {
  std::vector<Rigid2> poses(4);
  relax(poses, std::vector<Tie>{
                   {0, 1, {1, 0, 0}}, {1, 2, {1, 0, 0}}, {2, 3, {1, 0, 0}}, {0, 3, {3.4, 0, 0}}});
  EXPECT_TRUE(is_near(poses[0], {}, 0, 0));
  EXPECT_TRUE(is_near(poses[3], {3.3, 0, 0}, 1e-4, 1e-4));
}

TEST(PoseGraph, ClosesASquareAndShrugsOffAWrongLoop) {
  const Mat3 firm = 1e4 * Mat3::Identity();
  std::vector<Rigid2> poses(1);
  std::vector<Tie> ties{{0, 2, {9, -4, 1}, firm, true}};
  for (int i = 0; i < 4; ++i) {
    ties.push_back({i, (i + 1) % 4, {5, 0, kPi / 2}, firm});
    if (i > 0) poses.push_back(poses.back() * Rigid2(5.3, 0.2, 1.4));
  }
  relax(poses, ties);
  EXPECT_TRUE(is_near(poses[2], {5, 5, kPi}, 0.01, 0.01));
}

}  // namespace onplan
