#include "robot/obstacles.h"

#include <utility>

#include "robot/routes.h"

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
  now_ = look.time;
  const Rigid2 base_from_frame = frame_from_base.inverse();
  for (const Tile& tile : tiles_near(frame_from_base.translation(), kFarthest)) {
    if (const auto found = seen_.find(tile); found != seen_.end()) {
      std::erase_if(found->second, [&](const Hit& hit) {
        return has_passed(hit) || look.outlook.sees_past(base_from_frame * hit.point, kSpacing / 2);
      });
    }
  }
  for (const SurfacePoint& own : look.surface) {
    if (own.position.norm() > kFarthest) continue;
    Hit hit{frame_from_base * own.position, now_, now_};
    std::vector<Hit>& held = seen_[{whole_below(hit.point.x()), whole_below(hit.point.y())}];
    std::erase_if(held, [&](const Hit& other) {
      const bool is_same = (other.point - hit.point).squaredNorm() < square(kSpacing);
      if (is_same) hit.first = std::min(hit.first, other.first);
      return is_same;
    });
    held.push_back(hit);
  }
}

void Obstacles::add(std::span<const GroundRay> rays, const Rigid2& frame_from_base) {
  constexpr double kSameThing = 0.2;  // Metres.
  ground_.add(rays, frame_from_base);
  low_ = ground_.obstacles();
  std::erase_if(low_, [&](const Vec2& foot) {
    const auto is_near = [&](const Hit& hit) { return (hit.point - foot).norm() < kSameThing; };
    return std::ranges::any_of(tiles_near(foot, kSameThing), [&](const Tile& tile) {
      return seen_.contains(tile) && std::ranges::any_of(seen_[tile], is_near);
    });
  });
  // A cell's mean cuts the corner that lies in it, and so does the network.
  constexpr double kDoubt = 0.06;  // Metres.
  for (const Vec2& foot : std::exchange(low_, {})) {
    for (int i = 0; i < 4; ++i) low_.emplace_back(foot + kDoubt * unit_vector(i * kPi / 2));
  }
}

bool Obstacles::has_passed(const Hit& hit) const {
  return hit.last - hit.first < kSecond && now_ - hit.last > 4 * kSecond;
}

void Obstacles::forget_beyond(const Vec2& centre, double reach) {
  ground_.forget_beyond(centre, reach);
  std::erase_if(low_, [&](const Vec2& foot) { return (foot - centre).norm() > reach; });
  std::erase_if(seen_, [&](const auto& tile) {
    return (Vec2(tile.first.first + 0.5, tile.first.second + 0.5) - centre).norm() > reach;
  });
}

std::vector<Vec2> Obstacles::near(const Rigid2& frame_from_base, double reach) const {
  std::vector<Vec2> points = unseen_;
  points.insert(points.end(), low_.begin(), low_.end());
  points.insert(points.end(), reported_.begin(), reported_.end());
  for (const Tile& tile : tiles_near(frame_from_base.translation(), reach)) {
    if (const auto found = seen_.find(tile); found != seen_.end())
      std::ranges::transform(found->second, std::back_inserter(points), &Hit::point);
  }
  const Rigid2 base_from_frame = frame_from_base.inverse();
  for (Vec2& point : points) point = base_from_frame * point;
  std::erase_if(points, [&](const Vec2& point) { return point.squaredNorm() > square(reach); });
  return points;
}

void Obstacles::draw(Raster<std::uint8_t>& blocked) const {
  for (const auto* points : {&unseen_, &low_, &reported_}) mark(*points, blocked);
  for (const auto& [tile, hits] : seen_) {
    for (const Hit& hit : hits) {
      if (!has_passed(hit)) mark({&hit.point, 1}, blocked);
    }
  }
}

}  // namespace onplan
