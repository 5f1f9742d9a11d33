#include "robot/routes.h"

#include <bit>
#include <queue>
#include <utility>

#include "core/morphology.h"

namespace onplan {
namespace {

constexpr double kElbowRoom = 0.35;  // Metres beyond the radius, within which a step costs more.
constexpr double kMostToll = 2;      // How much more, as a multiple of its length.

class RouteSearch {
 public:
  RouteSearch(const Clearance& clearance, const Vec2& from, double radius)
      : clearance_(clearance),
        from_(from),
        radius_(radius),
        arrivals_(clearance.grid.width(), clearance.grid.height(), kUnreached) {}

  // Calls `visit(cell, cost)` until that returns true, and gives that cell. With no aim, the
  // cheapest cells come first.
  template <typename Visit>
  std::optional<Cell> run(const std::optional<Cell>& aim, Visit visit) {
    const Grid<float>& grid = clearance_.grid;
    const double size = clearance_.frame.resolution;
    Grid<float> costs(grid.width(), grid.height(), std::numeric_limits<float>::infinity());
    std::priority_queue<std::pair<float, int>, std::vector<std::pair<float, int>>, std::greater<>>
        open;
    Mask closed(grid.width(), grid.height());
    const auto reach = [&](const Cell& cell, double cost, std::uint8_t arrival) {
      if (cost >= costs[cell]) return;
      costs[cell] = static_cast<float>(cost);
      arrivals_[cell] = arrival;
      const double rest = aim ? size * (*aim - cell).cast<double>().norm() : 0;
      open.emplace(cost + rest, cell.y() * grid.width() + cell.x());
    };
    if (const Cell start = clearance_.frame.cell_at(from_); grid.contains(start))
      reach(start, 0, kStart);
    while (!open.empty()) {
      const Cell cell(open.top().second % grid.width(), open.top().second / grid.width());
      open.pop();
      if (std::exchange(closed[cell], 1) != 0) continue;
      if (visit(cell, costs[cell])) return cell;
      for (std::uint8_t way = 0; way < kWays; ++way) {
        const Cell next = cell + step_of(way);
        const float room = grid.value_or(next, 0);
        if (room <= 0 || (room < radius_ && room <= grid[cell]) || closed[next] != 0) continue;
        reach(next,
              costs[cell] +
                  size * (way % 2 == 0 ? std::numbers::sqrt2 : 1) * toll_factor(room - radius_),
              way);
      }
    }
    return std::nullopt;
  }

  Polyline route_to(Cell cell) const {
    Polyline points;
    for (; arrivals_[cell] != kStart; cell -= step_of(arrivals_[cell]))
      points.push_back(clearance_.frame.centre(cell));
    points.push_back(from_);
    std::ranges::reverse(points);
    return straightened(points);
  }

 private:
  static constexpr std::uint8_t kWays = 9;
  static constexpr std::uint8_t kStart = 4;  // The way that leads nowhere.
  static constexpr std::uint8_t kUnreached = 255;

  static Cell step_of(std::uint8_t way) { return {way % 3 - 1, way / 3 - 1}; }

  // Leaves out points for as long as the straight line has about as much room as they have.
  Polyline straightened(const Polyline& points) const {
    const auto room_at = [&](const Vec2& point) -> double { return clearance_.value_or(point, 0); };
    const auto can_cut = [&](size_t first, size_t last) {
      const auto steps = static_cast<double>(last - first);
      const Polyline line =
          Segment{points[first], points[last]}.samples(clearance_.frame.resolution / 2);
      for (size_t i = 0; i < line.size(); ++i) {
        const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(line.size());
        const double had =
            std::min(room_at(points[first + std::lround(share * steps)]), radius_ + kElbowRoom);
        if (room_at(line[i]) < std::max(0.85 * had, std::min(had, radius_))) return false;
      }
      return true;
    };
    Polyline waypoints{points.front()};
    for (size_t first = 0; first + 1 < points.size();) {
      size_t last = first + 1;
      for (size_t leap = std::bit_floor(points.size()); leap > 0; leap /= 2) {
        if (const size_t further = std::min(last + leap, points.size() - 1);
            can_cut(first, further))
          last = further;
      }
      waypoints.push_back(points[first = last]);
    }
    return waypoints;
  }

  const Clearance& clearance_;
  Vec2 from_;
  double radius_;
  Grid<std::uint8_t> arrivals_;  // The way by which each cell was reached.
};

}  // namespace

double toll_factor(double spare) {
  return 1 + kMostToll * square(std::max(0.0, 1 - spare / kElbowRoom));
}

void mark(std::span<const Vec2> points, Raster<std::uint8_t>& raster) {
  for (const Vec2& point : points) {
    if (const Cell cell = raster.frame.cell_at(point); raster.grid.contains(cell))
      raster.grid[cell] = 1;
  }
}

Clearance clearance_of(const Raster<std::uint8_t>& blocked) {
  const auto size = static_cast<float>(blocked.frame.resolution);
  return {distance_to(blocked.grid).map([&](float cells) {
            return std::clamp((cells - 0.5F) * size, 0.0F, 1e3F);
          }),
          blocked.frame};
}

Clearance clearance_of(const OccupancyMap& map) {
  return clearance_of(Raster<std::uint8_t>{
      map.grid.map([](Occupancy cell) -> std::uint8_t { return cell != Occupancy::kFree; }),
      map.frame});
}

std::optional<Polyline> find_route(const Clearance& clearance, const Vec2& from, const Vec2& to,
                                   double radius) {
  RouteSearch search(clearance, from, radius);
  const Cell aim = clearance.frame.cell_at(to);
  if (!search.run(aim, [&](const Cell& cell, double /*cost*/) { return cell == aim; }))
    return std::nullopt;
  Polyline route = search.route_to(aim);
  route.resize(std::max<size_t>(route.size(), 2));
  route.back() = to;
  return route;
}

std::optional<Polyline> route_to_nearest(const Clearance& clearance, const Vec2& from,
                                         double radius,
                                         const std::function<bool(const Cell&)>& is_goal) {
  RouteSearch search(clearance, from, radius);
  const std::optional<Cell> goal =
      search.run(std::nullopt, [&](const Cell& cell, double /*cost*/) { return is_goal(cell); });
  return goal ? std::optional(search.route_to(*goal)) : std::nullopt;
}

std::optional<Polyline> route_to_best(const Clearance& clearance, const Vec2& from, double radius,
                                      const std::function<double(const Cell&, double)>& worth) {
  RouteSearch search(clearance, from, radius);
  Cell best(0, 0);
  double most = 0;
  search.run(std::nullopt, [&](const Cell& cell, double cost) {
    if (const double value = worth(cell, cost); value > most)
      std::tie(best, most) = std::pair(cell, value);
    return false;
  });
  return most > 0 ? std::optional(search.route_to(best)) : std::nullopt;
}

double clearance_along(const Clearance& clearance, const Polyline& route) {
  float least = clearance.value_or(route.front(), 0);
  for (size_t i = 1; i < route.size(); ++i) {
    for (const Vec2& point :
         Segment{route[i - 1], route[i]}.samples(clearance.frame.resolution / 2))
      least = std::min(least, clearance.value_or(point, 0));
  }
  return least;
}

}  // namespace onplan
