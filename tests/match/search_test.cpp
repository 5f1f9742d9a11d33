#include "match/search.h"

#include "core/parallel.h"
#include "core/random.h"
#include "support.h"

namespace onplan {
namespace {

// Short walls strewn about, and those of them that are seen from a hidden pose.
struct StrewnWalls {
  explicit StrewnWalls(std::uint64_t seed) {
    Random random(seed);
    const Vec2 size{random.uniform(6, 16), random.uniform(6, 16)};
    hidden =
        Rigid2{random.uniform(0, size.x()), random.uniform(0, size.y()), random.uniform(-kPi, kPi)};
    for (int wall = 0; wall < 60; ++wall) {
      const Rigid2 pose{random.uniform(0, size.x()), random.uniform(0, size.y()),
                        random.uniform(-kPi, kPi)};
      for (int i = 0; i < 15; ++i) faces.push_back(pose * SurfacePoint{{0, 0.1 * i}});
    }
    for (const SurfacePoint& face : faces) {
      if ((face.position - hidden.translation()).norm() < 4)
        seen.push_back(hidden.inverse() * face);
    }
  }

  ScoreField field() const {
    return score_field(faces, 0.2, [](const Vec2& point) { return point.x() > 1; });
  }

  Rigid2 hidden;
  Surface faces;
  Surface seen;
};

// Tries every position and heading, with nothing shared with the search but the definition.
double best_score_of_all(const ScoreField& field, const Probes& probes) {
  int best = 0;
  for (const double heading : search_headings(probes, field.cell, {})) {
    const auto landings = probes.landings(heading, field.cell);
    for (int y = 0; y < field.channels[0].height(); ++y) {
      for (int x = 0; x < field.channels[0].width(); ++x) {
        int sum = 0;
        for (const auto& [offset, channel] : landings)
          sum += field.channels[channel].value_or(Cell(x, y) + offset, 0);
        best = std::max(best, sum);
      }
    }
  }
  return best / (static_cast<double>(probes.size()) * ScoreField::kTopScore);
}

std::vector<std::array<double, 4>> as_numbers(const std::vector<Match>& matches) {
  std::vector<std::array<double, 4>> numbers;
  numbers.reserve(matches.size());
  for (const auto& [pose, score] : matches) {
    numbers.push_back({pose.translation().x(), pose.translation().y(), pose.angle(), score});
  }
  return numbers;
}

}  // namespace

TEST(Search, FindsAHiddenPose) {
  for (int seed = 0; seed < 10; ++seed) {
    const StrewnWalls scene(seed);
    const auto matches = search(scene.field(), Probes(scene.seen, {}, 100), {});
    ASSERT_FALSE(matches.empty());
    EXPECT_TRUE(is_near(matches[0].field_from_probes, scene.hidden, 0.3, radians(4))) << seed;
  }
}

TEST(Search, ReachesTheScoreOfAnExhaustiveSearchEvenWhereNothingFits) {
  for (int seed = 0; seed < 8; ++seed) {
    const ScoreField field = StrewnWalls(seed).field();
    const Probes probes(StrewnWalls(seed + seed % 2).seen, std::vector<Vec2>{{0, 0}, {1, 1}}, 50);
    const auto matches = search(field, probes, {.least_score = 0, .rival_share = 1});
    ASSERT_FALSE(matches.empty());
    EXPECT_DOUBLE_EQ(matches[0].score, best_score_of_all(field, probes)) << seed;
  }
}

TEST(Search, GivesTheSameRivalsWithScalarCodeOnOneThread) {
  const ScoreField field = StrewnWalls(1).field();
  const Probes probes(StrewnWalls(2).seen, {}, 100);
  std::vector<Match> reference;
  with_threads(1, [&] {
    reference = search(field, probes, {.rival_share = 0.7, .sum_tile = sum_tile_scalar});
  });
  EXPECT_EQ(reference.size(), 8);
  EXPECT_EQ(as_numbers(search(field, probes, {.rival_share = 0.7})), as_numbers(reference));
}

TEST(Search, ListsBothCopiesOfARepeatedPlaceUnlessOneIsRuledOut) {
  StrewnWalls scene(3);
  append(scene.faces, {30, 0, 1}, Surface(scene.faces));
  const Probes probes(scene.seen, {}, 100);
  EXPECT_EQ(search(scene.field(), probes, {}).size(), 2);
  const auto in_region =
      search(scene.field(), probes, {.region = Box2(Vec2(-1, -1), Vec2(17, 17))});
  const auto admitted =
      search(scene.field(), probes,
             {.admits = [](const Rigid2& pose) { return pose.translation().x() > 17; }});
  ASSERT_EQ(in_region.size(), 1);
  ASSERT_EQ(admitted.size(), 1);
  EXPECT_TRUE(is_near(in_region[0].field_from_probes, scene.hidden, 0.3, radians(4)));
  EXPECT_TRUE(
      is_near(admitted[0].field_from_probes, Rigid2(30, 0, 1) * scene.hidden, 0.3, radians(4)));
}

TEST(TileSum, InVectorCodeEqualsTheScalarReference) {
  Random random(1);
  std::vector<std::uint8_t> scores(4096, ScoreField::kTopScore);
  for (size_t i = 0; i < 2048; ++i) scores[i] = random.index(ScoreField::kTopScore + 1);
  for (const size_t count : {1, 15, 16, 17, 600}) {
    std::vector<int> offsets(count);
    for (int& offset : offsets) offset = static_cast<int>(random.index(3800));
    Tile scalar;
    Tile vector;
    ASSERT_TRUE(sum_tile_scalar(scores.data(), 61, offsets, 0, scalar));
    ASSERT_TRUE(sum_tile_vector(scores.data(), 61, offsets, 0, vector));
    EXPECT_EQ(vector, scalar) << count;
  }
}

}  // namespace onplan
