#include "plan/drawing/openings.h"

#include <algorithm>

namespace onplan {
namespace {

constexpr double kNarrowestDoor = 0.55;
constexpr double kWidestLeaf = 1.35;
constexpr double kWidestDoor = 2.7;
constexpr double kWidestWindow = 6;

// The ends of walls: short edges between two outer corners.
std::vector<Segment> find_jambs(const Region& walls) {
  constexpr double kThickest = 1.3;
  std::vector<Segment> jambs;
  for (Polyline ring : walls) {
    // Rebates and a scan's roughness would split an end into many edges.
    ring.push_back(ring.front());
    const Polyline rough = simplified(ring, 0.004);
    const std::vector<Segment> edges = edges_of({{rough.begin(), rough.end() - 1}});
    const auto edge = [&](size_t i) { return edges[i % edges.size()]; };
    for (size_t i = edges.size(); i < 2 * edges.size(); ++i) {
      for (size_t last = i; last < i + 6 && last + 2 < i + edges.size(); ++last) {
        const Segment end{edge(i).from, edge(last).to};
        const Segment in = edge(i - 1);
        const Segment out = edge(last + 1);
        if (end.length() > kThickest || edge(last).length() > kThickest) break;
        const double shortest_side = std::min(in.length(), out.length());
        if (in.direction().dot(out.direction()) > -0.96 ||
            cross(in.direction(), end.to - end.from) < 0.004 ||
            (last > i && shortest_side < end.length()) || shortest_side < 0.04) {
          continue;
        }
        // Square to the wall, whatever the shape of the end.
        const Vec2 across =
            left_of((in.length() > out.length() ? in.direction() : -out.direction()));
        const Vec2 half = across.dot(end.to - end.from) / 2 * across;
        jambs.push_back({end.middle() - half, end.middle() + half});
        break;
      }
    }
  }
  return jambs;
}

// Metres along the ray to the first face that looks at it.
double distance_to_wall(const Vec2& from, const Vec2& direction, const SegmentIndex& walls) {
  double nearest = std::numeric_limits<double>::infinity();
  for (const Segment* edge : walls.near({from, from + kWidestWindow * direction}, 0.01)) {
    const double before = cross(direction, edge->from - from);
    const double after = cross(direction, edge->to - from);
    if (before < 0 || after > 0 || before == after) continue;
    const double distance =
        direction.dot(edge->from + before / (before - after) * (edge->to - edge->from) - from);
    if (distance > 0.02) nearest = std::min(nearest, distance);
  }
  return nearest;
}

bool has_line(const SegmentIndex& lines, const Vec2& point, const Vec2& direction, double reach) {
  return std::ranges::any_of(lines.near({point, point}, reach), [&](const Segment* line) {
    return line->distance_to(point) < reach && std::abs(line->direction().dot(direction)) > 0.94;
  });
}

// Traces where the arc of a single or a double door would be, so it serves scans too.
bool has_swing(const Rectangle& gap, const OpeningMarks& marks) {
  for (int choice = 0; choice < 16; ++choice) {
    const double end = (choice & 1) != 0 ? 1 : -1;
    const double side = (choice & 2) != 0 ? 1 : -1;
    const double radius = gap.size.x() / ((choice & 4) != 0 ? 2 : 1) - 0.04;
    const Vec2 hinge(end * (gap.size.x() / 2 - 0.02),
                     (choice & 8) != 0 ? side * gap.size.y() / 2 : 0);
    if (radius > kWidestLeaf || radius < kNarrowestDoor - 0.1) continue;
    const auto is_drawn = [&](double angle) {
      const Vec2 spoke(-end * std::cos(radians(angle)), side * std::sin(radians(angle)));
      return has_line(marks.lines, gap.pose * Vec2(hinge + radius * spoke),
                      gap.pose.rotate(left_of(spoke)), 0.1 + marks.blur / 2);
    };
    if (std::ranges::count_if(std::array{22.0, 32.0, 42.0, 52.0, 62.0, 72.0}, is_drawn) >= 5)
      return true;
  }
  return false;
}

// A window has a pane and a sill, at least. One line is a threshold, or the joint of a floor.
bool is_glazed(const Rectangle& gap, const OpeningMarks& marks) {
  const double apart = std::max(0.018, 1.2 * marks.blur);
  const Rigid2 gap_from_world = gap.pose.inverse();
  const auto is_drawn = [&](double share) {
    const double reach = gap.size.y() / 2 + 0.04;
    const Vec2 point = gap.pose * Vec2(share * gap.size.x(), 0);
    Box2 across;
    for (const Segment* line : marks.full_lines.near({point, point}, reach)) {
      const Segment local{gap_from_world * line->from, gap_from_world * line->to};
      if (line->distance_to(point) < reach && std::abs(local.direction().x()) > 0.996)
        across.extend(local.middle());
    }
    return !across.isEmpty() && across.sizes().y() > apart;
  };
  return std::ranges::count_if(std::array{-0.4, -0.27, -0.13, 0.03, 0.13, 0.27, 0.4}, is_drawn) >=
         6;
}

bool is_at(const Rectangle& gap, const Vec2& point, double margin) {
  return ((gap.pose.inverse() * point).cwiseAbs() - gap.size / 2).maxCoeff() < margin;
}

std::optional<Opening> classify(const Rectangle& gap, bool between_jambs,
                                const OpeningMarks& marks) {
  const double width = gap.size.x();
  const Vec2& middle = gap.pose.translation();
  if (width >= kNarrowestDoor && width <= kWidestDoor) {
    const auto hangs_here = [&](const Swing& swing) {
      return is_at(gap, swing.hinge, 0.1) &&
             std::ranges::any_of(swing.ends,
                                 [&](const Vec2& end) { return is_at(gap, end, 0.1); }) &&
             swing.radius() > 0.35 * width &&
             is_at(gap, (2 * swing.hinge + swing.ends[0] + swing.ends[1]) / 4, swing.radius() / 3);
    };
    const auto is_within = [&](const Segment* line) {
      return line->distance_to(middle) < gap.size.y() / 2 + 0.05;
    };
    if (std::ranges::any_of(marks.swings, hangs_here) || has_swing(gap, marks) ||
        std::ranges::any_of(marks.door_lines.near({middle, middle}, 1), is_within)) {
      return Opening{gap, true};
    }
  }
  // A gate is too wide to swing, and is known by its layer alone.
  if (between_jambs && width > kWidestDoor &&
      has_line(marks.door_lines, middle, gap.pose.rotate({1, 0}), gap.size.y() / 2 + 0.3))
    return Opening{gap, true};
  if ((between_jambs || (width < kWidestDoor && gap.size.y() > 0.15)) && gap.size.y() < 0.8 &&
      is_glazed(gap, marks))
    return Opening{gap, false};
  // Where doors are drawn as such, a wall that stops short of another is no door.
  const bool doors_are_drawn = marks.swings.size() >= 5 || !marks.door_lines.segments().empty();
  const double widest = between_jambs ? 2 : doors_are_drawn ? 0 : kWidestLeaf;
  if (width >= kNarrowestDoor && width <= widest && gap.size.y() < width) return Opening{gap, true};
  return std::nullopt;
}

// For a door that is drawn onto its wall with no gap, or between pieces that are no jambs.
std::optional<Opening> opening_of(const Swing& swing, const SegmentIndex& walls) {
  const auto distance = [&](const Vec2& point) {
    double least = 1;
    for (const Segment* edge : walls.near({point, point}, least))
      least = std::min(least, edge->distance_to(point));
    return least;
  };
  const Vec2& shut = std::ranges::min(swing.ends[0], swing.ends[1], {}, distance);
  if (swing.radius() < kNarrowestDoor || swing.radius() > kWidestLeaf || distance(shut) > 0.25 ||
      distance(swing.hinge) > 0.25)
    return std::nullopt;
  return Opening{{{(swing.hinge + shut) / 2, angle_of(shut - swing.hinge)}, {swing.radius(), 0.12}},
                 true};
}

}  // namespace

std::vector<Opening> find_openings(const Region& walls, const OpeningMarks& marks) {
  const SegmentIndex edges(edges_of(walls));
  const SegmentIndex jambs(find_jambs(walls));
  std::vector<Opening> found;
  for (const Segment& jamb : jambs.segments()) {
    const Vec2 ahead = jamb.outwards();
    const double width = distance_to_wall(jamb.middle(), ahead, edges);
    if (width > kWidestWindow || width < 0.15) continue;
    const Vec2 far = jamb.middle() + width * ahead;
    // A kink in a thin line looks like an end, and the line then goes on beside the ray.
    const Vec2 soon = jamb.middle() + std::min(0.2, width / 2) * ahead;
    if (std::ranges::any_of(edges.near({soon, soon}, 0.06),
                            [&](const Segment* edge) { return edge->distance_to(soon) < 0.06; }))
      continue;
    const auto faces_it = [&](const Segment* other) {
      return other->distance_to(far) < 0.1 && other->direction().dot(jamb.direction()) < -0.9 &&
             std::abs(other->length() - jamb.length()) <
                 0.03 + std::max(other->length(), jamb.length()) / 2;
    };
    const Rectangle gap{{(jamb.middle() + far) / 2, angle_of(ahead)},
                        {width, std::max(jamb.length(), 0.05)}};
    if (const auto opening =
            classify(gap, std::ranges::any_of(jambs.near({far, far}, 0.1), faces_it), marks))
      found.push_back(*opening);
  }
  std::ranges::stable_sort(found, {}, [](const Opening& opening) {
    return opening.gap.size.x() - opening.gap.size.y() / 10;
  });

  std::vector<Opening> distinct;
  const auto add = [&](const Opening& opening, double margin) {
    const auto overlaps = [&](const Opening& other) {
      return is_at(other.gap, opening.gap.pose.translation(), margin) ||
             is_at(opening.gap, other.gap.pose.translation(), margin);
    };
    if (std::ranges::none_of(distinct, overlaps)) distinct.push_back(opening);
  };
  for (const Opening& opening : found) add(opening, 0.05);
  for (const Swing& swing : marks.swings) {
    const auto hangs_in = [&](const Opening& other) {
      return other.is_door && is_at(other.gap, swing.hinge, 0.15);
    };
    if (const auto opening = opening_of(swing, edges);
        opening && std::ranges::none_of(distinct, hangs_in))
      add(*opening, 0.1);
  }
  return distinct;
}

}  // namespace onplan
