#include "robot/rrt_star.h"

namespace onplan {
namespace {

class RouteTree {
 public:
  RouteTree(const Clearance& clearance, const Vec2& root, double radius)
      : clearance_(clearance), radius_(radius), nodes_{{root, 0, 0}} {}

  // Grows a step towards the aim, and returns the new node.
  std::optional<size_t> grow(const Vec2& aim) {
    constexpr double kStep = 1;  // Metres.
    const Vec2 start = std::ranges::min_element(nodes_, {}, [&](const Node& node) {
                         return (node.point - aim).squaredNorm();
                       })->point;
    const Vec2 point =
        (aim - start).norm() > kStep ? start + kStep * (aim - start).normalized() : aim;
    if (clearance_.value_or(point, 0) < std::min<double>(radius_, clearance_.value_or(aim, 0)))
      return std::nullopt;
    const auto count = static_cast<double>(nodes_.size());
    const double reach = kStep * std::clamp(14 * std::sqrt(std::log(count + 1) / count), 1.01, 2.0);
    std::vector<std::pair<size_t, double>> near;
    Node fresh{point, 0, INFINITY};
    for (size_t i = 0; i < nodes_.size(); ++i) {
      if ((nodes_[i].point - point).squaredNorm() > square(reach)) continue;
      const double way = near.emplace_back(i, cost_between(nodes_[i].point, point)).second;
      if (std::isfinite(way) &&
          (std::isinf(fresh.way) || cost_of(i) + way < cost_of(fresh.parent) + fresh.way))
        fresh = {point, i, way};
    }
    if (std::isinf(fresh.way)) return std::nullopt;
    nodes_.push_back(fresh);
    const size_t index = nodes_.size() - 1;
    const double cost = cost_of(index);
    for (const auto& [i, way] : near) {
      if (cost + way < cost_of(i)) nodes_[i] = {nodes_[i].point, index, way};
    }
    return index;
  }

  const Vec2& point_of(size_t index) const { return nodes_[index].point; }

  double cost_of(size_t index) const {
    double cost = 0;
    for (; index != 0; index = nodes_[index].parent) cost += nodes_[index].way;
    return cost;
  }

  Polyline route_to(size_t index) const {
    Polyline route{nodes_[index].point};
    for (; index != 0; index = nodes_[index].parent)
      route.push_back(nodes_[nodes_[index].parent].point);
    std::ranges::reverse(route);
    return route;
  }

 private:
  struct Node {
    Vec2 point;
    size_t parent;
    double way;  // The cost from its parent.
  };

  // Infinite if it is blocked. A robot that starts too close to something may move away from it.
  double cost_between(const Vec2& from, const Vec2& to) const {
    const Segment line{from, to};
    const Polyline points = line.samples(clearance_.frame.resolution);
    const double least = std::min<double>(radius_, clearance_.value_or(from, 0));
    double cost = 0;
    for (const Vec2& point : points) {
      const double room = clearance_.value_or(point, 0);
      if (room < least || room <= 0) return INFINITY;
      cost += toll_factor(room - radius_) * line.length() / static_cast<double>(points.size());
    }
    return cost;
  }

  const Clearance& clearance_;
  double radius_;
  std::vector<Node> nodes_;
};

}  // namespace

std::optional<Polyline> rrt_star_route(const Clearance& clearance, const Vec2& from, const Vec2& to,
                                       double radius, Random& random) {
  constexpr int kMostSamples = 4000;
  constexpr int kPolishingSamples = 400;  // After the first way is found.
  constexpr double kGoalShare = 0.05;
  const double straight = (to - from).norm();
  const Vec2 middle = (from + to) / 2;
  RouteTree tree(clearance, from, radius);
  std::optional<size_t> goal;
  for (int i = 0, last = kMostSamples; i < last; ++i) {
    // Samples spread out from the ends, and then keep to where a better way could run.
    const double half = goal ? tree.cost_of(*goal) / 2 : straight / 2 + 1 + 12.0 * i / kMostSamples;
    Vec2 aim = to;
    if (goal || !random.chance(kGoalShare)) {
      for (int tries = 0; tries < 20; ++tries) {
        aim = middle + Vec2{random.uniform(-half, half), random.uniform(-half, half)};
        if (clearance.value_or(aim, 0) >= radius &&
            (aim - from).norm() + (aim - to).norm() < 2 * half)
          break;
      }
      if (clearance.value_or(aim, 0) < radius) continue;
    }
    const std::optional<size_t> node = tree.grow(aim);
    if (!goal && node && tree.point_of(*node) == to)
      std::tie(goal, last) = std::pair(node, i + kPolishingSamples);
  }
  return goal ? std::optional(tree.route_to(*goal)) : std::nullopt;
}

}  // namespace onplan
