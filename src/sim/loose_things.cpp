#include "sim/loose_things.h"

namespace onplan {
namespace {

Thing any_thing(ThingKind kind, Random& random) {
  Thing thing{kind};
  Vec2& size = thing.footprint.size;
  if (kind == ThingKind::kBrick) {
    const std::array<Vec3, 3> kinds{Vec3(0.215, 0.1025, 0.065), Vec3(0.24, 0.115, 0.071),
                                    Vec3(0.194, 0.092, 0.057)};
    const Vec3& brick = kinds.at(random.index(kinds.size()));
    size = brick.head<2>();
    thing.height = brick.z();
  } else if (kind == ThingKind::kTimber) {
    size = Vec2{random.uniform(0.35, 0.5), random.uniform(0.04, 0.095)};
    thing.height = random.uniform(0.04, 0.05);
  } else {
    size = Vec2{random.uniform(0.28, 0.5), random.uniform(0.04, 0.075)};
    thing.height = size.y();
  }
  if (random.chance(0.25)) std::swap(size.y(), thing.height);  // On its edge.
  return thing;
}

}  // namespace

std::vector<Thing> strew_things(const step::PickAndPlace& task, int count,
                                const Raster<Ground>& ground, Random& random) {
  constexpr double kGap = 0.06;  // Metres between things.
  constexpr double kOffWalls = 0.2;
  std::vector<Thing> things;
  for (int tries = 200 * count; std::ssize(things) < count && tries > 0; --tries) {
    const auto turn = static_cast<std::ptrdiff_t>(things.size() % task.spots.size());
    Thing thing = any_thing(std::next(task.spots.begin(), turn)->first, random);
    const double range = task.within * std::sqrt(random.uniform());
    const Vec2 place = task.from + range * unit_vector(random.uniform(-kPi, kPi));
    thing.footprint.pose = {place, random.uniform(-kPi, kPi)};
    const auto is_in_way = [&](const Thing& other) {
      return !intersected(grown({thing.footprint.ring()}, kGap), {other.footprint.ring()}).empty();
    };
    const auto is_floor = [&](const Vec2& point) {
      return ground.value_or(point, {}) == Ground::kFloor;
    };
    if (std::ranges::none_of(things, is_in_way) &&
        std::ranges::all_of(arc(place, thing.footprint.size.x() / 2 + kOffWalls, 0, 2 * kPi, 0.001),
                            is_floor))
      things.push_back(thing);
  }
  return things;
}

// Fired clay, softwood, and a steel tube with walls of 3 mm.
double mass_of(const Thing& thing) {
  const Vec2& size = thing.footprint.size;
  if (thing.kind == ThingKind::kPipe) return 7850 * kPi * size.y() * 0.003 * size.x();
  return (thing.kind == ThingKind::kBrick ? 1700 : 480) * size.prod() * thing.height;
}

}  // namespace onplan
