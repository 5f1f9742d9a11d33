#include "sim/walk.h"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

#include "core/morphology.h"

namespace onplan {
namespace {

// Metres from each cell to the nearest thing that stands.
Raster<float> clearances(const Site& site) {
  const GridFrame& frame = site.ground.frame;
  const Grid<float> fine = distance_to(
      site.ground.grid.map([](Ground cell) -> std::uint8_t { return cell != Ground::kFloor; }));
  const int step = std::max(1, static_cast<int>(0.051 / frame.resolution));
  Raster<float> result{{fine.width() / step, fine.height() / step},
                       {step * frame.resolution, frame.world_from_grid}};
  for (int y = 1; y + 1 < result.grid.height(); ++y) {
    for (int x = 1; x + 1 < result.grid.width(); ++x) {
      result.grid(x, y) = static_cast<float>(
          (fine(x * step + step / 2, y * step + step / 2) - 0.5) * frame.resolution);
    }
  }
  return result;
}

std::vector<Cell> largest_region(const Mask& mask) {
  const Grid<int> labels = label_regions(mask);
  std::map<int, std::vector<Cell>> regions{{0, {}}};
  for (int y = 0; y < labels.height(); ++y) {
    for (int x = 0; x < labels.width(); ++x) {
      if (labels(x, y) != 0) regions[labels(x, y)].emplace_back(x, y);
    }
  }
  return std::ranges::max_element(regions, {},
                                  [](const auto& entry) { return entry.second.size(); })
      ->second;
}

// Dijkstra's routes from one cell to all within `longest`, or up to the first of the goals. They
// keep off the walls where they can.
class Routes {
 public:
  Routes(const Raster<float>& room, const Cell& start, double radius, double longest,
         const Mask* goals = nullptr)
      : start_(start), previous_(room.grid.width(), room.grid.height(), Cell(-1, -1)) {
    using Entry = std::tuple<double, int, int, int, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    for (open.emplace(0, start.x(), start.y(), start.x(), start.y()); !open.empty();) {
      const auto [cost, x, y, from_x, from_y] = open.top();
      open.pop();
      if (previous_(x, y).x() >= 0 || cost > longest) continue;
      previous_(x, y) = {from_x, from_y};
      reached_.emplace_back(x, y);
      if (goals != nullptr && (*goals)(x, y) != 0) return;
      for (int i = 0; i < 9; ++i) {
        const Cell step(i % 3 - 1, i / 3 - 1);
        const Cell next = Cell(x, y) + step;
        if (room.grid[next] < radius || previous_[next].x() >= 0) continue;
        const double toll = 1 + 3 * std::max(0.0, 0.7 - room.grid[next]);
        open.emplace(cost + toll * step.cast<double>().norm() * room.frame.resolution, next.x(),
                     next.y(), x, y);
      }
    }
  }

  const std::vector<Cell>& reached() const { return reached_; }

  std::vector<Cell> to(Cell cell) const {
    std::vector<Cell> route;
    for (; cell != start_; cell = previous_[cell]) route.push_back(cell);
    std::ranges::reverse(route);
    return route;
  }

 private:
  Cell start_;
  Grid<Cell> previous_;
  std::vector<Cell> reached_;
};

// Steers for a point a little way along the route, and turns on the spot if that lies to the side.
// Returns the distance driven.
double drive(const std::vector<Vec2>& route, const SimOptions& options, double most,
             std::vector<Rigid2>& poses) {
  const double look_ahead = options.path ? 0.18 : 0.3;  // Metres. People do not brush corners.
  const double tick = 1 / options.scan_rate;
  const double eagerness = options.path ? 6 : std::max(3.0, options.turn_rate / 2);
  double driven = 0;
  for (const Vec2& target : route) {
    while (driven < most && (target - poses.back().translation()).norm() > look_ahead) {
      const double bearing = angle_of(poses.back().inverse() * target);
      const double turn =
          std::clamp(eagerness * bearing, -options.turn_rate, options.turn_rate) * tick;
      const double step = options.speed * tick * std::max(0.0, 1 - square(bearing / 0.6));
      poses.push_back(poses.back() * Rigid2(step * unit_vector(turn / 2), turn));
      driven += step;
    }
  }
  return driven;
}

// At random, until every spot with room to stand is in close view of one.
Mask choose_stops(const Raster<float>& room, std::vector<Cell> spots, Random& random) {
  constexpr double kElbowRoom = 0.4;  // Metres.
  constexpr double kCloseView = 2;
  Mask stops(room.grid.width(), room.grid.height());
  std::erase_if(spots, [&](const Cell& cell) {
    return room.grid[cell] < kElbowRoom || (cell.x() | cell.y()) % 2 != 0;
  });
  while (!spots.empty()) {
    const Cell stop = spots[random.index(spots.size())];
    stops[stop] = 1;
    std::erase_if(spots, [&](const Cell& spot) {
      const Vec2 way = (spot - stop).cast<double>();
      bool in_view = way.norm() * room.frame.resolution < kCloseView;
      if (in_view && spot != stop) {
        walk_ray(
            stop.cast<double>().array() + 0.5, way.normalized(), way.norm(),
            [&](const Cell& cell, double /*distance*/) { return in_view = room.grid[cell] > 0.2; });
      }
      return in_view;
    });
  }
  return stops;
}

std::vector<Rigid2> walk_round(const Raster<float>& room, const std::vector<Cell>& region,
                               const SimOptions& options) {
  std::vector<Cell> stops;
  for (const Vec2& place : options.via)
    stops.push_back(std::ranges::min(region, {}, [&](const Cell& cell) {
      return (room.frame.centre(cell) - place).squaredNorm();
    }));
  std::vector<Vec2> round;
  for (size_t i = 0; i < stops.size(); ++i) {
    const Cell& next = stops[(i + 1) % stops.size()];
    Mask goal(room.grid.width(), room.grid.height());
    goal[next] = 1;
    const Routes routes(room, stops[i], options.robot_radius, 1e9, &goal);
    for (const Cell& cell : routes.to(routes.reached().back()))
      round.push_back(room.frame.centre(cell));
  }
  if (static_cast<double>(round.size()) * room.frame.resolution < 2) return {};
  std::vector<Rigid2> poses{
      {round[0], angle_of(round[std::min<size_t>(10, round.size() / 2)] - round[0])}};
  for (double left = options.length, driven = 1; left > 0 && driven > 0; left -= driven)
    driven = drive(round, options, left, poses);
  return poses;
}

}  // namespace

std::vector<Rigid2> plan_walk(const Site& site, const SimOptions& options, Random& random) {
  constexpr double kLongestLeg = 25;  // Metres.
  constexpr double kLeastArea = 2;    // Square metres.
  constexpr int kGoalsConsidered = 8;
  const Raster<float> room = clearances(site);
  const std::vector<Cell> region = largest_region(
      room.grid.map([&](float metres) -> std::uint8_t { return metres >= options.robot_radius; }));
  if (static_cast<double>(region.size()) * square(room.frame.resolution) < kLeastArea) return {};
  if (!options.via.empty()) return walk_round(room, region, options);

  Cell here = region[random.index(region.size())];
  std::vector<Rigid2> poses{{room.frame.centre(here), random.uniform(-kPi, kPi)}};
  const auto novelty = [&](const Cell& cell) {
    double least = std::numeric_limits<double>::infinity();
    for (const Rigid2& pose : poses)
      least = std::min(least, (pose.translation() - room.frame.centre(cell)).norm());
    return least;
  };
  for (double left = options.length; left > 0;) {
    const Routes routes(room, here, options.robot_radius, kLongestLeg);
    std::vector<Cell> goals(kGoalsConsidered);
    for (Cell& goal : goals) goal = routes.reached()[random.index(routes.reached().size())];
    here = std::ranges::max(goals, {}, novelty);
    std::vector<Vec2> route;
    for (const Cell& cell : routes.to(here)) route.push_back(room.frame.centre(cell));
    left -= drive(route, options, left, poses);
  }
  return poses;
}

std::vector<Rigid2> plan_inspection(const Site& site, SimOptions options, Random& random) {
  constexpr double kLongestLeg = 80;
  options.speed = random.uniform(0.6, 1.4);
  options.turn_rate = 4;
  const Raster<float> room = clearances(site);
  const std::vector<Cell> region = largest_region(
      room.grid.map([&](float metres) -> std::uint8_t { return metres >= options.robot_radius; }));
  if (region.empty()) return {};
  Mask stops = choose_stops(room, region, random);
  Cell here = region[random.index(region.size())];
  std::vector<Rigid2> poses{{room.frame.centre(here), random.uniform(-kPi, kPi)}};
  for (double left = options.length; left > 0;) {
    const Routes routes(room, here, options.robot_radius, kLongestLeg, &stops);
    here = routes.reached().back();
    if (std::exchange(stops[here], 0) == 0) break;
    std::vector<Vec2> route;
    for (const Cell& cell : routes.to(here)) route.push_back(room.frame.centre(cell));
    left -= drive(route, options, left, poses);
    poses.resize(poses.size() + static_cast<size_t>(random.uniform(0, 4) * options.scan_rate),
                 poses.back());
  }
  return poses;
}

}  // namespace onplan
