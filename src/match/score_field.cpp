#include "match/score_field.h"

#include <array>

namespace onplan {
namespace {

// Rounding the position and the heading to the search's steps moves a point by about a cell.
constexpr double kBlurInCells = 1;
constexpr int kReachInCells = 2;
// Allows for the width of a channel and for noise in both normals.
constexpr double kFacingSlack = radians(18);

// The score of a cell by its squared distance from a face, in eighths of a square cell.
const std::array<std::uint8_t, 128> kScoreByDistance = [] {
  std::array<std::uint8_t, 128> scores{};
  for (size_t i = 0; i < scores.size(); ++i) {
    const double nearness = std::exp(-static_cast<double>(i) / 8 / (2 * square(kBlurInCells)));
    scores[i] = static_cast<std::uint8_t>(std::lround(ScoreField::kTopScore * nearness));
  }
  return scores;
}();

void stamp(const SurfacePoint& face, ScoreField& field) {
  const double angle = angle_of(face.normal);
  const double slack = face.flat ? kFacingSlack : 2 * kFacingSlack;
  const int first = ScoreField::channel_of(angle - slack);
  const int count = (ScoreField::channel_of(angle + slack) - first + ScoreField::kFacings) %
                        ScoreField::kFacings +
                    1;
  const Vec2 position = (face.position - field.corner) / field.cell;
  const Cell middle = floor_cell(position);
  for (int y = middle.y() - kReachInCells; y <= middle.y() + kReachInCells; ++y) {
    for (int x = middle.x() - kReachInCells; x <= middle.x() + kReachInCells; ++x) {
      const double squared = (Vec2(x + 0.5, y + 0.5) - position).squaredNorm();
      const std::uint8_t score = kScoreByDistance[static_cast<size_t>(8 * squared)];
      for (int i = 0; i < count; ++i) {
        std::uint8_t& held = field.channels[(first + i) % ScoreField::kFacings](x, y);
        held = std::max(held, score);
      }
      std::uint8_t& free = field.channels[ScoreField::kFreeChannel](x, y);
      free = std::min<int>(free, ScoreField::kTopScore - score * score / ScoreField::kTopScore);
    }
  }
}

}  // namespace

int ScoreField::channel_of(double normal_angle) {
  const auto nearest = static_cast<int>(std::floor(normal_angle * kFacings / (2 * kPi) + 0.5));
  return (nearest % kFacings + kFacings) % kFacings;
}

ScoreField score_field(std::span<const SurfacePoint> faces, double cell,
                       const std::function<bool(const Vec2&)>& is_floor,
                       const OffFloor& off_floor) {
  const Box2 bounds = faces.empty() ? Box2(Vec2(0, 0)) : bounds_of(faces);
  const Vec2 margin =
      Vec2::Constant((kReachInCells + 1 + std::floor(off_floor.margin / cell)) * cell);
  ScoreField field{cell, bounds.min() - margin};
  const Cell size = floor_cell((bounds.sizes() + 2 * margin) / cell) + Cell(1, 1);
  Mask floor(size.x(), size.y());
  for (int y = 0; y < size.y(); ++y) {
    for (int x = 0; x < size.x(); ++x) {
      floor(x, y) = is_floor(field.corner + cell * Vec2(x + 0.5, y + 0.5));
    }
  }
  const auto add_channels = [&](size_t count, int on, int off) {
    field.channels.insert(field.channels.end(), count, floor.map([=](int inside) -> std::uint8_t {
      return inside != 0 ? on : off;
    }));
    field.beyond.insert(field.beyond.end(), count, off);
  };
  add_channels(ScoreField::kFacings, ScoreField::kClutterScore, off_floor.surface_score);
  add_channels(1, ScoreField::kTopScore, off_floor.free_score);
  for (const SurfacePoint& face : faces) stamp(face, field);
  return field;
}

void add_channel(std::span<const Vec2> points, double blur, ScoreField& field) {
  Grid<std::uint8_t> scores(field.channels[0].width(), field.channels[0].height());
  const int reach = static_cast<int>(3 * blur / field.cell);
  for (const Vec2& point : points) {
    const Vec2 position = (point - field.corner) / field.cell;
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        const Cell cell = floor_cell(position) + Cell(x, y);
        const double apart = field.cell * (cell.cast<double>() + Vec2(0.5, 0.5) - position).norm();
        const auto score = static_cast<std::uint8_t>(
            std::lround(ScoreField::kTopScore * std::exp(-square(apart / blur) / 2)));
        if (scores.contains(cell)) scores[cell] = std::max(scores[cell], score);
      }
    }
  }
  field.channels.push_back(std::move(scores));
}

}  // namespace onplan
