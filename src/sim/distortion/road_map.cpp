#include "sim/distortion/road_map.h"

#include <queue>

#include "core/morphology.h"

namespace onplan {
namespace {

constexpr double kNodeSpacing = 0.5;  // Metres.

// One node, at most, in each cell of a lattice. Each is the roomiest of a few tries, so that even
// a narrow door gets some in its middle.
class RoadMap {
 public:
  RoadMap(const Clearance& clearance, double radius, Random& random)
      : clearance_(clearance), radius_(radius) {
    constexpr int kTries = 4;
    const Grid<int> parts = label_regions(
        clearance.grid.map([&](float room) -> std::uint8_t { return room > radius; }));
    std::vector<int> areas(std::ranges::max(parts.cells()) + 1);
    for (const int part : parts.cells()) areas[part] += part != 0;
    const auto largest = std::ranges::max_element(areas) - areas.begin();
    const double step = kNodeSpacing / clearance.frame.resolution;
    numbers_ = {static_cast<int>(parts.width() / step) + 1,
                static_cast<int>(parts.height() / step) + 1, -1};
    for (int y = 0; y < numbers_.height() && largest > 0; ++y) {
      for (int x = 0; x < numbers_.width(); ++x) {
        std::optional<Cell> best;
        for (int i = 0; i < kTries; ++i) {
          const Cell cell = floor_cell(step * Vec2{x + random.uniform(), y + random.uniform()});
          if (parts.value_or(cell, 0) == largest &&
              (!best || clearance.grid[cell] > clearance.grid[*best]))
            best = cell;
        }
        if (!best) continue;
        numbers_(x, y) = static_cast<int>(nodes.size());
        nodes.push_back({clearance.frame.centre(*best), {x, y}});
      }
    }
  }

  // Those within so many cells of the lattice, to which the straight way keeps that far from walls.
  std::vector<int> in_sight(int from, int reach, double room) const {
    std::vector<int> found;
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        const int to = numbers_.value_or(nodes[from].cell + Cell(x, y), -1);
        if (to >= 0 && is_clear({nodes[from].position, nodes[to].position}, room))
          found.push_back(to);
      }
    }
    return found;
  }

  // By Dijkstra's search. It leaves out `from`, and is empty if no such node can be reached.
  std::vector<int> way_to_unvisited(int from) {
    using Entry = std::tuple<double, int, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    std::vector<int> before(nodes.size(), -1);
    for (queue.emplace(0, from, from); !queue.empty();) {
      const auto [metres, number, last] = queue.top();
      queue.pop();
      if (before[number] >= 0) continue;
      before[number] = last;
      Node& node = nodes[number];
      if (!node.is_visited) {
        std::vector<int> way;
        for (int each = number; each != from; each = before[each]) way.insert(way.begin(), each);
        return way;
      }
      if (node.roads.empty()) node.roads = in_sight(number, 2, radius_);
      for (const int next : node.roads) {
        if (before[next] < 0)
          queue.emplace(metres + (nodes[next].position - node.position).norm(), next, number);
      }
    }
    return {};
  }

  struct Node {
    Vec2 position;
    Cell cell;
    bool is_visited = false;
    std::vector<int> roads;
  };
  std::vector<Node> nodes;

 private:
  bool is_clear(const Segment& way, double room) const {
    for (double gone = 0; gone < way.length();) {
      const double spare = clearance_.value_or(way.from + gone * way.direction(), 0) - room;
      if (spare <= 0) return false;
      gone += std::max(spare, clearance_.frame.resolution / 2);
    }
    return true;
  }

  const Clearance& clearance_;
  double radius_;
  Grid<int> numbers_;
};

}  // namespace

Polyline tour_by_road_map(const Clearance& clearance, double radius, double length,
                          Random& random) {
  constexpr int kNear = 4;  // Cells of the lattice.
  RoadMap map(clearance, radius, random);
  if (map.nodes.empty()) return {};
  Polyline tour;
  // A node by itself, in a nook, is no place to start.
  const auto roomier = [&](size_t a, size_t b) {
    return clearance.value_or(map.nodes[a].position, 0) >
                   clearance.value_or(map.nodes[b].position, 0)
               ? a
               : b;
  };
  size_t start = random.index(map.nodes.size());
  for (int i = 0; i < 5; ++i) start = roomier(start, random.index(map.nodes.size()));
  for (std::vector way{static_cast<int>(start)}; !way.empty() && length > 0;
       way = map.way_to_unvisited(way.back())) {
    for (const int node : way) {
      if (length <= 0) break;
      if (!tour.empty()) length -= (map.nodes[node].position - tour.back()).norm();
      tour.push_back(map.nodes[node].position);
    }
    for (const int near : map.in_sight(way.back(), kNear, 0.05)) map.nodes[near].is_visited = true;
  }
  return tour;
}

}  // namespace onplan
