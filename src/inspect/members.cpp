#include "inspect/members.h"

#include <algorithm>

#include "core/parallel.h"

namespace onplan {
namespace {

// The stretches of an edge that lie on the storey's faces, and not within or against another wall.
void add_open_stretches(const Segment& edge, const Storey& storey, std::span<const Rectangle> jambs,
                        std::vector<Segment>& sides) {
  constexpr double kStep = 0.05;      // Metres.
  constexpr double kNarrowest = 0.3;  // Of the space before a face in a picture.
  const auto is_open = [&](const Vec2& point) {
    const SurfacePoint* face =
        storey.faces.nearest({point, edge.outwards()}, kStep + 1.5 * storey.grain, kNarrowest);
    return face != nullptr &&
           std::abs(face->normal.dot(point - face->position)) < 0.003 + 1.3 * storey.grain &&
           std::ranges::none_of(jambs, [&](const Rectangle& zone) {
             return zone.contains(point) &&
                    std::abs(zone.pose.rotate({1, 0}).dot(face->normal)) > 0.7;
           });
  };
  const Polyline samples = edge.samples(kStep);
  const Vec2 half = (edge.to - edge.from) / static_cast<double>(2 * samples.size());
  bool runs = false;
  for (const Vec2& point : samples) {
    const bool open = is_open(point);
    if (open && !runs) sides.push_back({point - half, point + half});
    if (open) sides.back().to = point + half;
    runs = open;
  }
}

void find_axis(Member& member) {
  constexpr double kCosineOfSameWay = 0.985;  // Ten degrees.
  const Vec2 axis = std::ranges::max(member.sides, {}, &Segment::length).direction();
  const auto strays = [&](const Segment& side) {
    return std::abs(side.direction().dot(axis)) < kCosineOfSameWay;
  };
  double along = 0;
  double astray = 0;
  for (const Segment& side : member.sides) (strays(side) ? astray : along) += side.length();
  const bool is_slender = member.box.size.x() > 2 * member.box.size.y() &&
                          std::abs(member.box.pose.rotate({1, 0}).dot(axis)) > kCosineOfSameWay;
  member.is_straight = astray < (is_slender ? 0.6 : 0.2) * along && member.element->is_wall();
  if (!member.is_straight) return;
  std::erase_if(member.sides, strays);
  Box2 spread;
  const Rigid2 frame(member.box.pose.translation(), angle_of(axis));
  for (const Polyline& ring : frame.inverse() * member.element->outline)
    spread.extend(bounds_of(ring));
  member.box = {frame * Rigid2(spread.center(), 0), spread.sizes()};
}

bool carries_on(const Rectangle& a, const Rectangle& b) {
  constexpr double kWidestBreak = 1.3;  // Metres: a door with its frame.
  constexpr double kLargestStep = 0.04;
  const Rigid2 a_from_b = a.pose.inverse() * b.pose;
  const Vec2 apart = a_from_b.translation().cwiseAbs();
  return std::abs(std::sin(a_from_b.angle())) < radians(1) &&
         apart.x() < (a.size.x() + b.size.x()) / 2 + kWidestBreak &&
         apart.y() < std::abs(a.size.y() - b.size.y()) / 2 + kLargestStep;
}

}  // namespace

std::vector<std::vector<size_t>> lines_among(std::span<const Member> members,
                                             std::vector<size_t> chosen) {
  std::vector<std::vector<size_t>> lines;
  while (!chosen.empty()) {
    std::vector<size_t>& line = lines.emplace_back(1, chosen.back());
    chosen.pop_back();
    for (size_t i = 0; i < line.size(); ++i) {
      const auto next = std::stable_partition(chosen.begin(), chosen.end(), [&](size_t other) {
        return !carries_on(members[line[i]].box, members[other].box);
      });
      line.insert(line.end(), next, chosen.end());
      chosen.erase(next, chosen.end());
    }
  }
  return lines;
}

std::vector<Member> members_of(const Storey& storey, std::span<const Doorway> doorways) {
  std::vector<std::vector<Rectangle>> jambs(storey.elements.size());
  for (const auto& [door, gap, walls] : doorways) {
    for (const size_t wall : walls) jambs[wall].push_back({gap.pose, gap.size.array() + 0.03});
  }
  std::vector<Member> members(storey.elements.size());
  parallel_for(members.size(), [&](size_t i) {
    const Element& element = storey.elements[i];
    Member& member = members[i] = {&element, rectangle_round(element.outline)};
    if (!element.is_obstacle()) return;
    for (const Polyline& ring : element.outline) {
      // A straight face is often drawn in several pieces.
      Polyline closed = ring;
      closed.push_back(ring.front());
      closed = simplified(closed, 0.001);
      for (size_t k = 1; k < closed.size(); ++k) {
        if (closed[k] != closed[k - 1])
          add_open_stretches({closed[k - 1], closed[k]}, storey, jambs[i], member.sides);
      }
    }
    if (!member.sides.empty()) find_axis(member);
  });
  return members;
}

}  // namespace onplan
