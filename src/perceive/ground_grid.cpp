#include "perceive/ground_grid.h"

#include <utility>

namespace onplan {
namespace {

constexpr double kGroundCell = 0.1;  // Metres.

}  // namespace

std::vector<GroundRay> local_map(std::span<const GroundColumn> columns,
                                 const Rigid3& floor_from_camera) {
  constexpr double kReach = 2.5;  // Metres.
  const Vec3 eye = floor_from_camera.translation();
  // From below the eye. What lies above the horizon is very far.
  const auto on_floor = [&](const Eigen::Vector3f& bearing) -> Vec2 {
    const Vec3 way = floor_from_camera.linear() * bearing.cast<double>();
    return way.head<2>() * eye.z() / std::max(-way.z(), 1e-6);
  };
  std::vector<GroundRay> rays;
  for (const GroundColumn& column : columns) {
    const Vec2 near = on_floor(column.near);
    const Vec2 far = on_floor(column.far);
    if (eye.z() <= 0 || near.norm() > kReach) continue;
    const Vec2 end = far * std::min(1.0, kReach / far.norm());
    rays.push_back(
        {{eye.head<2>() + near, eye.head<2>() + end}, column.ends_at_foot && far.norm() <= kReach});
  }
  return rays;
}

std::vector<GroundRay> obstacle_map(const Grid<Cover>& cover, const Camera& camera,
                                    const Rigid3& floor_from_camera) {
  // On the floor, an upright edge lies along the line of sight.
  constexpr double kLeastSlant = radians(12);
  // Further off, low things fill few pixels, and the views that miss them would outvote the rest.
  constexpr double kSureReach = 1.4;  // Metres.
  const Vec2 eye = floor_from_camera.translation().head<2>();
  std::vector<GroundRay> rays =
      local_map(ground_columns(cover, camera, {}, INFINITY), floor_from_camera);
  for (size_t i = 0; i < rays.size(); ++i) {
    const Vec2 sight = (rays[i].open.to - eye).normalized();
    const auto runs_across = [&](size_t other) {
      return other < rays.size() &&
             std::abs(cross(sight, (rays[other].open.to - rays[i].open.to).normalized())) >
                 kLeastSlant;
    };
    rays[i].ends_at_foot &= runs_across(i - 2) || runs_across(i + 2);
  }
  std::erase_if(rays,
                [&](const GroundRay& ray) { return (ray.open.from - eye).norm() > kSureReach; });
  for (GroundRay& ray : rays) {
    const Vec2 way = ray.open.to - eye;
    if (way.norm() > kSureReach) ray = {{ray.open.from, eye + kSureReach * way.normalized()}};
  }
  return rays;
}

GroundGrid::Key GroundGrid::key_of(const Vec2& point) {
  return {whole_below(point.x() / kGroundCell), whole_below(point.y() / kGroundCell)};
}

void GroundGrid::add(std::span<const GroundRay> rays, const Rigid2& grid_from_rays) {
  constexpr double kSpared = 0.25;  // Metres before a ray's end, which may graze a wall.
  ++views_;
  for (const GroundRay& ray : rays) {
    if (!ray.ends_at_foot) continue;
    const Vec2 foot = grid_from_rays * ray.open.to;
    Votes& votes = cells_[key_of(foot)];
    if (std::exchange(votes.last_view, views_) == views_) continue;
    ++votes.feet;
    votes.sum += foot;
  }
  for (const GroundRay& ray : rays) {
    for (const Vec2& point : ray.open.samples(kGroundCell / 2)) {
      if ((ray.open.to - point).norm() < kSpared) break;
      Votes& votes = cells_[key_of(grid_from_rays * point)];
      votes.passes += std::exchange(votes.last_view, views_) != views_;
    }
  }
}

void GroundGrid::forget_beyond(const Vec2& centre, double reach) {
  std::erase_if(cells_, [&](const auto& cell) {
    return (kGroundCell * Vec2(cell.first.first, cell.first.second) - centre).norm() > reach;
  });
}

bool GroundGrid::is_obstacle(const Vec2& point) const {
  const auto found = cells_.find(key_of(point));
  return found != cells_.end() && found->second.is_obstacle();
}

bool GroundGrid::is_open(const Vec2& point) const {
  const auto found = cells_.find(key_of(point));
  return found != cells_.end() && found->second.passes > found->second.feet;
}

std::vector<Vec2> GroundGrid::obstacles() const {
  std::vector<Vec2> points;
  for (const auto& [key, votes] : cells_) {
    if (votes.is_obstacle()) points.emplace_back(votes.sum / votes.feet);
  }
  return points;
}

}  // namespace onplan
