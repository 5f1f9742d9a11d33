// Walls that the plan lacks: straight surfaces that are neither furniture nor the leaf of a door.
#include <fmt/core.h>

#include <algorithm>

#include "core/quantile.h"
#include "core/segment_index.h"
#include "inspect/comparison.h"

namespace onplan {
namespace {

constexpr double kShortestExtra = 1.02;  // Metres.
constexpr double kShortestAmidFurniture = 2.2;
constexpr double kNarrowestRoom = 1.1;
constexpr double kThickestExtra = 0.4;
constexpr double kWidestLeaf = 1.2;
constexpr double kDeepestCupboard = 0.65;
constexpr double kDeepestStack = 0.95;
constexpr double kLongestStack = 1.7;
constexpr double kLongestCupboard = 2.4;
constexpr double kLongestRow = 3.5;

// As an edge of a region, so that `outwards` is the side from which it was seen.
Segment fit_stretch(const Surface& points, const std::vector<size_t>& chosen, const Vec2& normal) {
  const auto count = static_cast<double>(chosen.size());
  Vec2 mean(0, 0);
  for (const size_t i : chosen) mean += points[i].position / count;
  Vec2 way = left_of(normal);
  double spread = 0.01;  // The normal given counts as much as a short stretch does.
  double slant = 0;
  for (const size_t i : chosen) {
    const Vec2 arm = points[i].position - mean;
    spread += square(way.dot(arm));
    slant += way.dot(arm) * normal.dot(arm);
  }
  way = (way + slant / spread * normal).normalized();
  const auto along = [&](size_t i) { return way.dot(points[i].position - mean); };
  const auto [first, last] = std::ranges::minmax(chosen, {}, along);
  const double half = Evidence::kSurfaceSpacing / 2;
  return {mean + (along(first) - half) * way, mean + (along(last) + half) * way};
}

// Grows a line from each point that no member explains, across gaps that were not seen to be open.
std::vector<Segment> unexplained_stretches(const Comparison& comparison) {
  constexpr double kWidestGap = 0.5;
  const SurfaceMap& seen = comparison.sightings.surface;
  const Surface& points = seen.points();
  const double band = std::max(0.035, comparison.evidence.grain);
  std::vector<bool> taken(points.size());
  for (const Recognition& recognition : comparison.recognitions) {
    for (const Pairing& pairing : recognition.pairings) taken[pairing.point] = true;
  }
  std::vector<Segment> stretches;
  for (size_t seed = 0; seed < points.size(); ++seed) {
    if (taken[seed] || !points[seed].flat) continue;
    taken[seed] = true;
    std::vector<size_t> chosen{seed};
    Segment line = fit_stretch(points, chosen, points[seed].normal);
    for (size_t before = 0; before != chosen.size();) {
      before = chosen.size();
      for (const Vec2& end : {line.from, line.to}) {
        for (const size_t i : seen.within(end, kWidestGap)) {
          const Vec2 between = (points[i].position + end) / 2 - 0.02 * line.outwards();
          if (taken[i] || points[i].normal.dot(line.outwards()) < (points[i].flat ? 0.9 : 0.6) ||
              std::abs(line.outwards().dot(points[i].position - line.from)) > band ||
              comparison.open.is_clear(between))
            continue;
          taken[i] = true;
          chosen.push_back(i);
        }
      }
      line = fit_stretch(points, chosen, line.outwards());
    }
    if (line.length() > 0.3 && 0.25 * static_cast<double>(chosen.size()) > line.length())
      stretches.push_back(line);
  }
  std::ranges::stable_sort(stretches, std::greater(), &Segment::length);
  return stretches;
}

// From 0 to 1. A floor that is in use has desks, screens and shut double doors that look just like
// short walls. So has one whose plan is too loose to show them.
double untidiness_of(const Comparison& comparison) {
  const auto ramp = [](double value, double tidy, double untidy) {
    return std::clamp((value - tidy) / (untidy - tidy), 0.0, 1.0);
  };
  double explained = 0;
  for (const Recognition& recognition : comparison.recognitions)
    explained += static_cast<double>(recognition.pairings.size());
  const double unexplained =
      1 - explained / static_cast<double>(comparison.sightings.piece_of.size());
  // A building site leaves up to 40% of its surface unexplained, and an office in use over half.
  return std::max(ramp(unexplained, 0.4, 0.55), ramp(comparison.site.sigma, 0.012, 0.025));
}

class ExtraFinder {
 public:
  ExtraFinder(const Comparison& comparison, std::span<const Deviation> of_members)
      : comparison_(comparison),
        standing_(edges_standing(of_members)),
        untidiness_(untidiness_of(comparison)) {}

  std::vector<Rectangle> run() const {
    const std::vector<Segment> stretches = unexplained_stretches(comparison_);
    std::vector<Rectangle> walls;
    for (const Segment& face : stretches) {
      const auto covers = [&](const Rectangle& wall) {
        return Rectangle{wall.pose, wall.size.array() + 0.25}.contains(face.middle());
      };
      if (std::ranges::any_of(walls, covers)) continue;
      if (const std::optional<Rectangle> wall = wall_behind(face, stretches))
        walls.push_back(*wall);
    }
    return walls;
  }

 private:
  std::vector<Segment> edges_standing(std::span<const Deviation> of_members) const {
    Region rings;
    for (size_t i = 0; i < of_members.size(); ++i) {
      const Deviation& each = of_members[i];
      if (comparison_.members[i].element->is_obstacle() && !each.is_gone())
        append(rings, each.outline());
    }
    return edges_of(rings);
  }

  bool is_near_wall(const Vec2& point, double reach) const {
    return std::ranges::any_of(standing_.near({point, point}, reach), [&](const Segment* edge) {
      return edge->distance_to(point) < reach;
    });
  }

  // An end that lies in a shadow may reach a wall that is some way off.
  bool runs_on_to_wall(const Vec2& end, const Vec2& direction) const {
    constexpr double kLongestShadow = 1.1;  // Metres.
    if (is_near_wall(end - 0.2 * direction, 0.12)) return true;
    for (const Vec2& point : Segment{end, end + kLongestShadow * direction}.samples(0.05)) {
      if (is_near_wall(point, 0.06)) return true;
      if (comparison_.open.is_clear(point)) return false;
    }
    return false;
  }

  // The share of a line from which a ray meets one of the plan's walls, square on, within `reach`.
  double share_facing_wall(const Segment& line, const Vec2& direction, double reach) const {
    const std::vector<const Segment*> near = standing_.near(line, reach);
    const Polyline spots = line.samples(0.1);
    const auto meets_wall = [&](const Vec2& spot) {
      return std::ranges::any_of(near, [&](const Segment* edge) {
        return edge->range_from(spot, direction) < reach &&
               std::abs(edge->outwards().dot(direction)) > 0.9;
      });
    };
    return static_cast<double>(std::ranges::count_if(spots, meets_wall)) /
           static_cast<double>(spots.size());
  }

  // Shut doors side by side make one long surface, and an open leaf starts in its doorway.
  bool belongs_to_door(const Segment& axis) const {
    const Polyline spots = axis.samples(0.1);
    std::vector<bool> in_doorway(spots.size());
    for (const Member& member : comparison_.members) {
      if (member.element->kind != ElementKind::kDoor) continue;
      const double width = member.box.size.x();
      const Rectangle zone{member.box.pose, member.box.size + Vec2(0.5, 0.6)};
      if (width < kWidestLeaf + 0.1 && axis.length() < width + 0.45 &&
          (zone.contains(axis.from) || zone.contains(axis.to)))
        return true;
      for (size_t i = 0; i < spots.size(); ++i)
        in_doorway[i] = in_doorway[i] || zone.contains(spots[i]);
    }
    return 4 * std::count(in_doorway.begin(), in_doorway.end(), true) > 3 * std::ssize(spots);
  }

  // Nothing deeper than a wall has this face.
  bool is_open_behind(const Segment& face) const {
    const Polyline spots =
        Segment{face.from + 0.1 * face.direction(), face.to - 0.1 * face.direction()}.samples(0.05);
    return std::ranges::count_if(spots, [&](const Vec2& spot) {
             return comparison_.open.is_clear(spot - 0.22 * face.outwards());
           }) >= 2;
  }

  // The side of a box runs back from an end of its front.
  static bool has_flank(const Segment& face, std::span<const Segment> stretches) {
    return std::ranges::any_of(stretches, [&](const Segment& other) {
      return other.length() < face.length() &&
             std::abs(other.direction().dot(face.direction())) < 0.3 &&
             face.outwards().dot(other.middle() - face.from) < 0 &&
             std::min((other.from - face.to).norm(), (other.to - face.from).norm()) < 0.2;
    });
  }

  // A cabinet or a row of desks stands free, and is deeper than any partition. The shadow of a wall
  // may be as deep, but is a wedge.
  bool is_block(const Segment& face) const {
    constexpr double kDeepestBlock = 1.3;  // Metres.
    const Polyline spots = face.samples(0.1);
    const Vec2 inwards = -face.outwards();
    std::vector<double> depths;
    for (const Vec2& spot : spots) {
      double depth = 0.1;
      while (depth < kDeepestBlock && !comparison_.open.is_clear(spot + depth * inwards))
        depth += 0.05;
      if (depth > kThickestExtra + 0.1 && depth < kDeepestBlock) depths.push_back(depth);
    }
    return 2 * depths.size() > spots.size() &&
           quantile_of(depths, 0.75) - quantile_of(depths, 0.25) < 0.12;
  }

  // Lengthens `face` by what was seen of its back, and gives the distance between the two.
  static std::optional<double> join_back(Segment& face, std::span<const Segment> stretches) {
    const Rigid2 frame(face.from, angle_of(face.direction()));
    for (const Segment& other : stretches) {
      const Vec2 start = frame.inverse() * other.to;
      const Vec2 end = frame.inverse() * other.from;
      const double depth = (start.y() + end.y()) / 2;
      const double overlap = std::min(end.x(), face.length()) - std::max(start.x(), 0.0);
      if (other.direction().dot(face.direction()) > -0.99 || depth < -0.05 ||
          depth > kThickestExtra || overlap < 0.4 * std::min(face.length(), other.length()))
        continue;
      face = {frame * Vec2(std::min(start.x(), 0.0), 0),
              frame * Vec2(std::max(end.x(), face.length()), 0)};
      return depth;
    }
    return std::nullopt;
  }

  std::optional<Rectangle> wall_behind(Segment face, std::span<const Segment> stretches) const {
    constexpr double kUsualThickness = 0.1;
    const bool flanked = face.length() < kLongestCupboard && has_flank(face, stretches);
    const bool stands_free = is_block(face);
    const std::optional<double> depth = join_back(face, stretches);
    const double thickness =
        depth ? std::max(*depth - 2 * comparison_.adjustment.swell, 0.03) : kUsualThickness;
    const Vec2 normal = face.outwards();
    const Segment axis{face.from - thickness / 2 * normal, face.to - thickness / 2 * normal};
    const double deepest = axis.length() > kLongestStack ? kDeepestCupboard : kDeepestStack;
    const Storey& storey = comparison_.storey;
    const auto is_beside_wall = [&](const Vec2& direction, double reach) {
      return share_facing_wall(axis, direction, std::lerp(reach, kNarrowestRoom, untidiness_)) >
             0.5;
    };
    if (axis.length() < std::lerp(kShortestExtra, kShortestAmidFurniture, untidiness_) ||
        belongs_to_door(axis) || is_beside_wall(normal, 0.6) ||
        is_beside_wall(-normal, depth || is_open_behind(face) ? 0.3 : deepest))
      return std::nullopt;
    // A partition meets a wall, or is too long or too thin to be a thing that stands about.
    const int joints =
        runs_on_to_wall(axis.from, -axis.direction()) + runs_on_to_wall(axis.to, axis.direction());
    const bool attached = joints > 0;
    // Where the plan lacks an outer wall, the room behind it counts as outside.
    if (joints < 2 && storey.is_outside(face.middle() + 0.1 * normal)) return std::nullopt;
    const bool is_box = flanked || (stands_free && !(attached && axis.length() > kLongestRow));
    const bool thin = depth && thickness < 0.17 && (thickness > 0.06 || axis.length() > 1.5);
    const bool is_wall =
        depth ? thin || axis.length() > (attached ? kLongestStack : kLongestCupboard)
              : !is_box && (attached || axis.length() > (is_open_behind(face) ? kLongestStack
                                                                              : kLongestCupboard));
    if (!is_wall) return std::nullopt;
    return Rectangle{{axis.middle(), angle_of(axis.direction())}, {axis.length(), thickness}};
  }

  const Comparison& comparison_;
  SegmentIndex standing_;
  double untidiness_;
};

}  // namespace

std::vector<Deviation> find_extras(const Comparison& comparison,
                                   std::span<const Deviation> of_members) {
  std::vector<Deviation> extras;
  for (const Rectangle& wall : ExtraFinder(comparison, of_members).run()) {
    extras.push_back({.id = fmt::format("extra-{}", extras.size() + 1),
                      .condition = Condition::kExtra,
                      .seen = 1,
                      .box = wall,
                      .built = {wall.ring()}});
  }
  return extras;
}

}  // namespace onplan
