#include "robot/obstacles.h"

namespace onplan {

std::vector<Obstacles::Tile> Obstacles::tiles_near(const Vec2& centre, double reach) {
  const Cell low = floor_cell(centre.array() - reach);
  const Cell high = floor_cell(centre.array() + reach);
  std::vector<Tile> tiles;
  for (int x = low.x(); x <= high.x(); ++x) {
    for (int y = low.y(); y <= high.y(); ++y) tiles.emplace_back(x, y);
  }
  return tiles;
}

void Obstacles::add(const Look& look, const Rigid2& frame_from_base) {
  // Further off, a small error of heading would narrow the doors.
  constexpr double kFarthest = 6;  // Metres.
  constexpr double kSpacing = 0.05;
  const Rigid2 base_from_frame = frame_from_base.inverse();
  for (const Tile& tile : tiles_near(frame_from_base.translation(), kFarthest)) {
    if (const auto found = seen_.find(tile); found != seen_.end()) {
      std::erase_if(found->second, [&](const Vec2& point) {
        return look.outlook.sees_past(base_from_frame * point, kSpacing / 2);
      });
    }
  }
  for (const SurfacePoint& own : look.surface) {
    if (own.position.norm() > kFarthest) continue;
    const Vec2 point = frame_from_base * own.position;
    std::vector<Vec2>& held = seen_[{whole_below(point.x()), whole_below(point.y())}];
    std::erase_if(
        held, [&](const Vec2& other) { return (other - point).squaredNorm() < square(kSpacing); });
    held.push_back(point);
  }
}

void Obstacles::forget_beyond(const Vec2& centre, double reach) {
  std::erase_if(seen_, [&](const auto& tile) {
    return (Vec2(tile.first.first + 0.5, tile.first.second + 0.5) - centre).norm() > reach;
  });
}

std::vector<Vec2> Obstacles::near(const Rigid2& frame_from_base, double reach) const {
  std::vector<Vec2> points = unseen_;
  for (const Tile& tile : tiles_near(frame_from_base.translation(), reach)) {
    if (const auto found = seen_.find(tile); found != seen_.end())
      points.insert(points.end(), found->second.begin(), found->second.end());
  }
  const Rigid2 base_from_frame = frame_from_base.inverse();
  for (Vec2& point : points) point = base_from_frame * point;
  std::erase_if(points, [&](const Vec2& point) { return point.squaredNorm() > square(reach); });
  return points;
}

void Obstacles::draw(Raster<std::uint8_t>& blocked) const {
  const auto mark = [&](const std::vector<Vec2>& points) {
    for (const Vec2& point : points) {
      if (const Cell cell = blocked.frame.cell_at(point); blocked.grid.contains(cell))
        blocked.grid[cell] = 1;
    }
  };
  mark(unseen_);
  for (const auto& [tile, points] : seen_) mark(points);
}

}  // namespace onplan
