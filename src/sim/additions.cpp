// What stands on a site though the plan does not show it: extra walls, door leaves and clutter.
#include <algorithm>

#include "sim/site.h"

namespace onplan {
namespace {

constexpr std::uint64_t kAddingStream = 3ULL << 32;

class Furnisher {
 public:
  Furnisher(const SimOptions& options, Site& site)
      : options_(options), site_(site), random_(options.seed + kAddingStream) {
    for (const Part& part : site.parts) {
      if (!part.stands() || !part.element.is_wall()) continue;
      for (const Segment& edge : edges_of(part.element.outline)) {
        if (edge.length() < 0.4) continue;
        for (const Vec2& point : edge.samples(0.1))
          faces_.emplace_back(point, angle_of(edge.outwards()));
      }
    }
  }

  void run() {
    for (const Doorway& doorway : site_.doorways) hang_leaf(doorway.gap);
    repeat(count_at(options_.extra_walls), &Furnisher::add_wall);
    repeat(count_at(options_.clutter), &Furnisher::add_clutter);
    constexpr double kFacesForEach = 14;  // As many as a piece of furniture is wide.
    repeat(
        static_cast<int>(options_.furniture * static_cast<double>(faces_.size()) / kFacesForEach),
        &Furnisher::add_furniture);
  }

 private:
  int count_at(double rate) {
    // All of it stands near walls, which an open floor has too few of to take its share.
    constexpr double kMostFloorPerFace = 0.15;  // Square metres.
    const double floor = floor_area_of(site_.ground);
    return count_for(rate * std::min(1.0, kMostFloorPerFace * static_cast<double>(faces_.size()) /
                                              std::max(floor, 1.0)),
                     site_.ground, random_);
  }

  void repeat(int left, bool (Furnisher::*attempt)(const Rigid2&)) {
    for (int tries = 200 * left; left > 0 && tries > 0; --tries)
      left -= (this->*attempt)(faces_[random_.index(faces_.size())]);
  }

  void add(Part::Origin origin, const Rectangle& shape, double height) {
    site_.parts.push_back({origin, {.outline = {shape.ring()}}, height});
    paint_obstacles({site_.parts.back().element}, site_.ground);
  }

  // From `near` to `far` in front of a face.
  bool is_floor(const Rigid2& face, double near, double far, double width) const {
    constexpr double kWorkingRoom = 3;  // Metres.
    const Segment axis{face * Vec2(near, 0), face * Vec2(far, 0)};
    if (std::ranges::any_of(options_.workplaces,
                            [&](const Vec2& at) { return axis.distance_to(at) < kWorkingRoom; }))
      return false;
    for (const Vec2& across : Segment{{0, -width / 2}, {0, width / 2}}.samples(0.04)) {
      for (const Vec2& ahead : Segment{{near, 0}, {far, 0}}.samples(0.04)) {
        if (site_.ground.value_or(face * Vec2(ahead + across), {}) != Ground::kFloor) return false;
      }
    }
    return true;
  }

  // Half of the doors that are not shut stand wide open, and the others are not yet hung.
  void hang_leaf(const Rectangle& gap) {
    constexpr double kThickness = 0.04;
    constexpr double kWidest = 1.15;
    const bool shut = random_.chance(options_.shut_doors);
    const bool hung = random_.chance(0.5);
    const double hinge = random_.chance(0.5) ? 0.5 : -0.5;
    const double side = random_.chance(0.5) ? 0.5 : -0.5;
    const double width = gap.size.x();
    const Rigid2 hinges =
        gap.pose * Rigid2(hinge * (width - kThickness), side * gap.size.y(), side * kPi);
    if (shut) {
      add(Part::kDoorLeaf,
          {gap.pose * Rigid2(0, side * (gap.size.y() - kThickness), 0), {width, kThickness}},
          Part::kLintel);
    } else if (hung && width < kWidest && is_floor(hinges, 0.1, width + 0.8, kThickness)) {
      add(Part::kDoorLeaf, {hinges * Rigid2(width / 2, 0, 0), {width, kThickness}}, Part::kLintel);
    }
  }

  // It stands out from a wall, with room on both sides and room to pass.
  bool add_wall(const Rigid2& face) {
    const double length = random_.uniform(1.2, 3);
    const Rectangle room{face * Rigid2(length / 2, 0, 0), {length, 1}};
    const auto is_replaced = [&](const Part& part) {
      return part.missing && !intersected({room.ring()}, part.element.outline).empty();
    };
    if (!is_floor(face, 0.1, length + 0.9, 1.3) || std::ranges::any_of(site_.parts, is_replaced))
      return false;
    add(Part::kExtraWall, {face * Rigid2(length / 2, 0, 0), {length, 0.1}}, Part::kCeiling);
    return true;
  }

  // Most things stand against a wall and square to it, where they look most like one.
  bool add_clutter(const Rigid2& face) {
    const Vec2 size{random_.uniform(0.2, 0.8), random_.uniform(0.3, 1.6)};
    const bool is_low = options_.low_clutter > 0 && random_.chance(options_.low_clutter);
    const double height = is_low ? random_.uniform(0.12, 0.25) : random_.uniform(0.6, 1.9);
    const bool at_wall = !is_low && random_.chance(0.7);
    const double gap = at_wall ? random_.uniform(0.02, 0.1) : random_.uniform(0.5, 3);
    const Rigid2 middle =
        face * Rigid2(gap + size.x() / 2, 0, at_wall ? 0 : random_.uniform(0, kPi));
    if (!has_room_for({middle, size})) return false;
    add(Part::kClutter, {middle, size}, height);
    return true;
  }

  // A cupboard, or a desk with a chair before it, of which a low laser sees the legs.
  bool add_furniture(const Rigid2& face) {
    constexpr double kLeg = 0.05;  // Metres.
    const Vec2 size{random_.uniform(0.35, 0.8), random_.uniform(0.8, 2)};
    const bool is_desk = size.x() > 0.6;
    const Rigid2 middle = face * Rigid2(0.02 + size.x() / 2, 0, 0);
    if (!has_room_for({middle, size}, is_desk ? 1.6 : 1)) return false;
    add(Part::kClutter, {middle, size}, is_desk ? 0.75 : random_.uniform(1.1, 2));
    const Rigid2 chair = middle * Rigid2(size.x() / 2 + 0.35, 0, random_.uniform(0, kPi));
    for (int leg = 0; leg < 4 && is_desk; ++leg)
      add(Part::kClutter, {chair * Rigid2(0.28 * unit_vector(leg * kPi / 2), 0), {kLeg, kLeg}},
          0.45);
    return true;
  }

  // With `passage` metres free before it, and no doorway barred.
  bool has_room_for(const Rectangle& thing, double passage = 0.9) const {
    const Vec2& size = thing.size;
    const auto bars = [&](const Doorway& doorway) {
      return (doorway.gap.pose.translation() - thing.pose.translation()).norm() <
             (doorway.gap.size.x() + size.norm()) / 2;
    };
    return is_floor(thing.pose, 0.05 - size.x() / 2, size.x() / 2 + passage, size.y()) &&
           std::ranges::none_of(site_.doorways, bars);
  }

  const SimOptions& options_;
  Site& site_;
  Random random_;
  std::vector<Rigid2> faces_;  // Spots on the walls, with x pointing into the room.
};

}  // namespace

void add_things(const SimOptions& options, Site& site) { Furnisher(options, site).run(); }

}  // namespace onplan
