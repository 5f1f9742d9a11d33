// The length and the width of each room, between the faces of its walls.
#include <map>

#include "inspect/comparison.h"

namespace onplan {
namespace {

struct Face {
  double planned = 0;  // Along the room's axis.
  Measured gap;        // How far it stands before that place.
};

// The face that was seen most of at one end of a room. The room's x points at that end.
std::optional<Face> face_at_end(const Comparison& comparison, std::span<const Deviation> of_members,
                                const Rectangle& room) {
  constexpr double kSlack = 0.2;  // Metres between a room's outline and its walls.
  constexpr int kFewestPoints = 5;
  struct Sum {
    Face face;
    int count = 0;
  };
  const Rigid2 room_from_plan = room.pose.inverse();
  std::map<std::pair<size_t, size_t>, Sum> sums;
  for (size_t i = 0; i < of_members.size(); ++i) {
    const std::optional<Measured>& offset = of_members[i].offset;
    const Rectangle& box = of_members[i].box;
    if (!offset || (room_from_plan * box.pose.translation()).norm() >
                       (room.size.norm() + box.size.norm()) / 2 + kSlack)
      continue;
    for (const Pairing& pairing : comparison.recognitions[i].pairings) {
      const Segment& side = comparison.members[i].sides[pairing.side];
      const Vec2 point =
          room_from_plan * comparison.sightings.surface.points()[pairing.point].position;
      const double gap = side.outwards().dot(room.pose * point - side.from);
      if (room_from_plan.rotate(side.outwards()).x() > -0.999 ||
          std::abs(point.y()) > room.size.y() / 2 ||
          std::abs(point.x() + gap - room.size.x() / 2) > kSlack)
        continue;
      auto& [face, count] = sums[{i, pairing.side}];
      ++count;
      face.planned += (point.x() + gap - face.planned) / count;
      face.gap = {face.gap.value + (gap - face.gap.value) / count, offset->sigma};
    }
  }
  Sum best{.count = kFewestPoints - 1};
  for (const auto& [key, sum] : sums) {
    if (sum.count > best.count) best = sum;
  }
  return best.count >= kFewestPoints ? std::optional(best.face) : std::nullopt;
}

}  // namespace

std::vector<RoomSize> measure_rooms(const Comparison& comparison,
                                    std::span<const Deviation> of_members) {
  // The swell may be the sensor's bias or a coat of plaster. Half way is wrong by least.
  const double swell = comparison.adjustment.swell / 2;
  std::vector<RoomSize> sizes;
  for (const Room& room : comparison.storey.rooms) {
    const Rectangle box = rectangle_round(room.outline);
    if (area_of(room.outline) < 0.7 * box.size.prod()) continue;
    for (const Rectangle& turned :
         {box, Rectangle{box.pose * Rigid2(0, 0, kPi / 2), box.size.reverse()}}) {
      const auto far = face_at_end(comparison, of_members, turned);
      const auto near =
          face_at_end(comparison, of_members, {turned.pose * Rigid2(0, 0, kPi), turned.size});
      if (!far || !near) continue;
      const Segment planned{turned.pose * Vec2(-near->planned, 0),
                            turned.pose * Vec2(far->planned, 0)};
      sizes.push_back({room.id,
                       room.name,
                       planned,
                       {planned.length() - far->gap.value - near->gap.value + 2 * swell,
                        std::hypot(far->gap.sigma, near->gap.sigma, 2 * swell)}});
    }
  }
  return sizes;
}

}  // namespace onplan
