// What the builders did to the elements of the plan: left out, misplaced, turned or out of plumb.
#include <algorithm>

#include "sim/site.h"

namespace onplan {
namespace {

constexpr double kShortestAltered = 1.2;  // Metres.

// Each kind of change has its own stream, so that more of one leaves the others as they were.
constexpr std::uint64_t kLeavingOutStream = 1ULL << 32;
constexpr std::uint64_t kMisplacingStream = 2ULL << 32;

std::vector<size_t> shuffled_indices(size_t count, Random& random) {
  std::vector<size_t> order(count);
  for (size_t i = 0; i < count; ++i) {
    order[i] = i;
    std::swap(order[i], order[random.index(i + 1)]);
  }
  return order;
}

class Misplacer {
 public:
  Misplacer(const Storey& storey, const SimOptions& options, Site& site)
      : storey_(storey), options_(options), site_(site), random_(options.seed + kMisplacingStream) {
    for (const Element& element : storey.elements) {
      boxes_.push_back(rectangle_round(element.outline));
      bounds_.push_back(bounds_of(element.outline));
    }
  }

  void run() {
    for (Doorway& doorway : site_.doorways) {
      if (random_.chance(options_.moved_fittings)) move_doorway(doorway, mistake(0.2));
    }
    int left = count_for(options_.moved_walls, storey_.ground, random_);
    for (const size_t i : shuffled_indices(boxes_.size(), random_)) {
      if (storey_.elements[i].glass) continue;
      if (storey_.elements[i].kind == ElementKind::kColumn) place_column(i);
      if (is_straight_wall(i)) left -= place_wall(i, left > 0);
    }
    for (Doorway& doorway : site_.doorways) carry_along(doorway);
  }

 private:
  double mistake(double most) {
    const double sign = random_.chance(0.5) ? 1 : -1;
    return sign * random_.uniform(0.05, most);
  }

  bool is_straight_wall(size_t i) const {
    const auto& [pose, size] = boxes_[i];
    double straight = 0;
    for (const Segment& edge : edges_of(storey_.elements[i].outline)) {
      if (std::abs(edge.direction().dot(pose.rotate({1, 0}))) > 0.999) straight += edge.length();
    }
    return storey_.elements[i].is_wall() && size.x() > 2 * size.y() && size.y() < 0.8 &&
           straight > 0.6 * perimeter_of(storey_.elements[i].outline);
  }

  bool is_vacant(const Rectangle& space, size_t except) const {
    const Region ring{space.ring()};
    for (size_t i = 0; i < boxes_.size(); ++i) {
      const Part& other = site_.parts[i];
      if (i != except && other.stands() && bounds_[i].intersects(bounds_of(ring)) &&
          area_of(intersected(ring, other.element.outline)) > 0.15 * space.size.prod())
        return false;
    }
    return true;
  }

  // A wall can only stand elsewhere if it has room to both sides, unlike a layer of a thicker one.
  bool has_room_beside(size_t i) const {
    return std::ranges::all_of(std::array{-0.35, -0.2, -0.03, 0.03, 0.2, 0.35}, [&](double gap) {
      const double across = std::copysign(boxes_[i].size.y() / 2, gap) + gap;
      return is_vacant({boxes_[i].pose * Rigid2(0, across, 0), {boxes_[i].size.x(), 0.05}}, i);
    });
  }

  Vec2 some_lean(const Vec2& direction) {
    const bool leans = random_.chance(options_.leaning);
    const double slope = random_.uniform(0.015, 0.03);
    return (leans ? random_.chance(0.5) ? slope : -slope : 0) * direction;
  }

  // Returns whether the wall was put in a wrong place, and not just built as well as usual.
  bool place_wall(size_t i, bool may_err) {
    const auto& [pose, size] = boxes_[i];
    const bool free = size.x() >= kShortestAltered && has_room_beside(i);
    const bool errs = may_err && free;
    const double offset = errs ? mistake(0.3) : random_.normal(options_.workmanship);
    const double at_end = errs && random_.chance(0.3) ? random_.uniform(-0.04, 0.04)
                                                      : random_.normal(options_.workmanship / 2);
    move(i, offset * pose.rotate({0, 1}), at_end / std::max(size.x() / 2, 1.0));
    if (free) site_.parts[i].lean = some_lean(pose.rotate({0, 1}));
    stretch_neighbours(i);
    return errs;
  }

  void place_column(size_t i) {
    const bool free = is_vacant({boxes_[i].pose, boxes_[i].size.array() + 0.5}, i);
    const Vec2 direction = unit_vector(random_.uniform(-kPi, kPi));
    const bool errs = free && random_.chance(options_.moved_fittings);
    move(i, (errs ? mistake(0.2) : random_.normal(options_.workmanship)) * direction, 0);
    if (free) site_.parts[i].lean = some_lean(direction);
  }

  void move(size_t i, const Vec2& shift, double rotation) {
    Part& part = site_.parts[i];
    part.shift = shift;
    part.rotation = rotation;
    part.element.outline = motion_of(i) * std::move(part.element.outline);
  }

  Rigid2 motion_of(size_t i) const {
    const Part& part = site_.parts[i];
    return motion_about(boxes_[i].pose.translation(), part.shift, part.rotation);
  }

  // Walls that end at a moved one grow or shrink to meet it, and its windows go with it.
  void stretch_neighbours(size_t moved) {
    const Rectangle touch{boxes_[moved].pose, boxes_[moved].size + Vec2(0.8, 0.06)};
    const Box2 near = bounds_of(touch.ring());
    for (size_t i = 0; i < boxes_.size(); ++i) {
      if (i == moved || !bounds_[i].intersects(near)) continue;
      Element& element = site_.parts[i].element;
      const Vec2 along = boxes_[i].pose.rotate({1, 0});
      if (element.glass && boxes_[moved].contains(boxes_[i].pose.translation()))
        element.outline = motion_of(moved) * std::move(element.outline);
      if (!is_straight_wall(i) || std::abs(along.dot(touch.pose.rotate({1, 0}))) > 0.5) continue;
      for (Polyline& ring : element.outline) {
        for (Vec2& corner : ring) {
          if (touch.contains(corner) && is_end_of(i, corner))
            corner += along.dot(motion_of(moved) * corner - corner) * along;
        }
      }
    }
  }

  bool is_end_of(size_t i, const Vec2& corner) const {
    const auto is_jamb = [&](const Doorway& doorway) {
      return Rectangle{doorway.gap.pose, doorway.gap.size + Vec2(0.02, 0.7)}.contains(corner);
    };
    return std::abs((boxes_[i].pose.inverse() * corner).x()) > boxes_[i].size.x() / 2 - 0.4 &&
           std::ranges::none_of(site_.doorways, is_jamb);
  }

  // Only an opening with a stretch of its own wall on either side can be elsewhere.
  void move_doorway(Doorway& doorway, double offset) {
    Rectangle& gap = doorway.gap;
    const Vec2 along = gap.pose.rotate({1, 0});
    for (const int end : {0, 1}) {
      const size_t wall = doorway.walls[end];
      const Rigid2 beside = gap.pose * Rigid2((end - 0.5) * (gap.size.x() + 0.3), 0, 0);
      if (!is_straight_wall(wall) || std::abs(boxes_[wall].pose.rotate({1, 0}).dot(along)) < 0.99 ||
          !contains(storey_.elements[wall].outline, beside * Vec2((end - 0.5) * 0.25, 0)) ||
          !is_vacant({beside, {0.3, gap.size.y() + 0.2}}, wall))
        return;
    }
    const Rectangle jambs{gap.pose, gap.size + Vec2(0.02, 0.3)};
    for (size_t end = 0; end < (doorway.walls[0] == doorway.walls[1] ? 1 : 2); ++end) {
      for (Polyline& ring : site_.parts[doorway.walls[end]].element.outline) {
        for (Vec2& corner : ring) corner += (jambs.contains(corner) ? offset : 0) * along;
      }
    }
    site_.parts[doorway.door].shift = offset * along;
    gap.pose = gap.pose * Rigid2(offset, 0, 0);
  }

  // A jamb moves with its wall, which matters where that wall runs across the doorway's line.
  void carry_along(Doorway& doorway) {
    Rectangle& gap = doorway.gap;
    std::array<Vec2, 2> moves;
    for (const int end : {0, 1}) {
      const Vec2 jamb = gap.pose * Vec2((end - 0.5) * gap.size.x(), 0);
      moves[end] = gap.pose.inverse().rotate(motion_of(doorway.walls[end]) * jamb - jamb);
    }
    const Vec2 mean = (moves[0] + moves[1]) / 2;
    Part& door = site_.parts[doorway.door];
    door.shift += gap.pose.rotate({mean.x(), 0});
    gap = {gap.pose * Rigid2(mean, 0), gap.size + Vec2(moves[1].x() - moves[0].x(), 0)};
    door.element.outline = {gap.ring()};
  }

  const Storey& storey_;
  const SimOptions& options_;
  Site& site_;
  Random random_;
  std::vector<Rectangle> boxes_;  // As planned.
  std::vector<Box2> bounds_;
};

}  // namespace

void misplace_elements(const Storey& storey, const SimOptions& options, Site& site) {
  Misplacer(storey, options, site).run();
}

void leave_out_walls(const Storey& storey, const SimOptions& options, Site& site) {
  Random random(options.seed + kLeavingOutStream);
  int forgotten = count_for(options.missing_walls, storey.ground, random);
  std::vector<size_t> partitions = shuffled_indices(storey.elements.size(), random);
  std::erase_if(partitions, [&](size_t i) { return !storey.is_partition(storey.elements[i]); });
  const auto unbuilt = std::lround(options.unbuilt * static_cast<double>(partitions.size()));
  for (int rank = 0; const size_t i : partitions) {
    const bool is_forgotten =
        forgotten > 0 && rectangle_round(storey.elements[i].outline).size.x() >= kShortestAltered;
    forgotten -= is_forgotten;
    if (is_forgotten || std::ssize(partitions) - rank <= unbuilt)
      site.parts[i] = {.element = storey.elements[i], .missing = true};
    ++rank;
  }
  std::erase_if(site.doorways, [&](const Doorway& doorway) {
    const auto gone = [&](size_t wall) { return site.parts[wall].missing; };
    site.parts[doorway.door].missing = std::ranges::any_of(doorway.walls, gone);
    return site.parts[doorway.door].missing;
  });
}

}  // namespace onplan
