// Fences that keep a robot out of a room or a bay, and that a drone can look and fly over.
#include <algorithm>
#include <map>

#include "core/morphology.h"
#include "sim/site.h"

namespace onplan {
namespace {

constexpr std::uint64_t kBarrierStream = 8ULL << 32;

// Square metres of the largest stretch of floor that a small robot can get about in.
double open_area(const Raster<Ground>& ground) {
  constexpr double kRadius = 0.3;  // Metres.
  const Clearance clearance = clearance_on(ground);
  const Grid<int> parts =
      label_regions(clearance.grid.map([](float room) -> std::uint8_t { return room > kRadius; }));
  std::map<int, double> areas{{0, 0}};
  for (const int part : parts.cells())
    areas[part] += part > 0 ? square(ground.frame.resolution) : 0;
  return std::ranges::max_element(areas, {}, [](const auto& each) { return each.second; })->second;
}

// From wall to wall through the middle of a doorway, or through any point of the floor.
std::optional<Segment> any_span(const Site& site, Random& random) {
  constexpr double kLongest = 6;  // Metres.
  if (site.doorways.empty()) return std::nullopt;
  const Rigid2& door = site.doorways[random.index(site.doorways.size())].gap.pose;
  Rigid2 middle = door;
  if (random.chance(0.8)) {
    const Vec2 aside{random.uniform(-4, 4), random.uniform(-4, 4)};
    middle = door * Rigid2(aside, random.chance(0.5) ? 0 : kPi / 2);
  }
  const auto end = [&](double way) {
    double reach = 0;
    while (site.ground.value_or(middle * Vec2(way * reach, 0), {}) == Ground::kFloor) reach += 0.02;
    return middle * Vec2(way * reach, 0);
  };
  const Segment span{end(-1), end(1)};
  return span.length() > 0.5 && span.length() < kLongest ? std::optional(span) : std::nullopt;
}

}  // namespace

void add_barriers(const SimOptions& options, Site& site) {
  constexpr double kHeight = 1.1;  // Metres.
  constexpr double kThickness = 0.06;
  constexpr double kSmallestBay = 3;  // Square metres.
  constexpr double kLargestBay = 40;
  if (options.barriers == 0) return;
  Random random(options.seed + kBarrierStream);
  double area = open_area(site.ground);
  for (int left = options.barriers, tries = 40 * left; left > 0 && tries > 0; --tries) {
    const std::optional<Segment> span = any_span(site, random);
    if (!span) continue;
    const Rectangle shape{{span->middle(), angle_of(span->direction())},
                          {span->length(), kThickness}};
    const Part barrier{Part::kClutter, {.outline = {shape.ring()}}, kHeight};
    Raster<Ground> ground = site.ground;
    paint_obstacles({barrier.element}, ground);
    const double rest = open_area(ground);
    if (area - rest < kSmallestBay + 0.7 * span->length() || area - rest > kLargestBay) continue;
    site.parts.push_back(barrier);
    site.ground = std::move(ground);
    area = rest;
    --left;
  }
}

}  // namespace onplan
