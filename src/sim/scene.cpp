#include "sim/scene.h"

#include "core/quantile.h"

namespace onplan {
namespace {

constexpr double kSill = 0.9;  // Metres above the floor.

double range_to_post(const Vec3& origin, const Vec3& direction, const Vec2& centre, double radius,
                     double bottom, double top) {
  const Vec2 level = direction.head<2>();
  const Vec2 offset = centre - origin.head<2>();
  const double slack = square(radius) * level.squaredNorm() - square(cross(level, offset));
  if (slack > 0) {
    const double range = (level.dot(offset) - std::sqrt(slack)) / level.squaredNorm();
    const double height = origin.z() + range * direction.z();
    if (range > 0 && height > bottom && height < top) return range;
  }
  return std::numeric_limits<double>::infinity();
}

double range_to_person(const Vec3& origin, const Vec3& direction, const Person& person) {
  constexpr double kHips = 0.85;
  if (person.drum > 0)
    return range_to_post(origin, direction, person.pose.translation(), person.drum, 0, kHips);
  const auto leg = [&](double side) {
    return range_to_post(origin, direction, person.pose * Vec2(side * person.stride, 0.1 * side),
                         0.06, 0, kHips);
  };
  return std::min({leg(1), leg(-1),
                   range_to_post(origin, direction, person.pose.translation(), 0.19, kHips, 1.75)});
}

void add_lid(const Polyline& ring, double z, int part, std::vector<Quad>& quads) {
  const auto lifted = [&](size_t i) { return Vec3(ring[i].x(), ring[i].y(), z); };
  quads.push_back({{lifted(0), lifted(1), lifted(2), lifted(3)}, part});
}

double ceiling_of(const Site& site, const std::optional<double>& floor) {
  std::vector<double> tops;
  for (const Part& part : site.parts) {
    if (floor && part.element.is_wall() && !part.element.body.empty())
      tops.push_back(part.element.body.bounds().max().z() - *floor);
  }
  return tops.empty() ? Part::kCeiling : std::max(median_of(tops), Part::kLintel + 0.2);
}

// Its sill and its lintel.
std::pair<double, double> opening_of(const Element& element, const std::optional<double>& floor) {
  if (!floor || element.body.empty()) return {kSill, Part::kLintel};
  const Box3 bounds = element.body.bounds();
  return {bounds.min().z() - *floor, bounds.max().z() - *floor};
}

std::vector<Quad> quads_of(const Site& site, double cut_height,
                           const std::optional<double>& floor) {
  const double ceiling = ceiling_of(site, floor);
  std::vector<Quad> quads;
  const auto add_prism = [&](int index, double bottom, double top) {
    const Part& part = site.parts[index];
    const auto at = [&](const Vec2& corner, double z) {
      const Vec2 leant = corner + (z - cut_height) * part.lean;
      return Vec3(leant.x(), leant.y(), z);
    };
    for (const auto& [from, to] : edges_of(part.element.outline))
      quads.push_back({{at(from, bottom), at(to, bottom), at(to, top), at(from, top)}, index});
    const Polyline lid = rectangle_round(part.element.outline).ring();
    if (bottom > 0) add_lid(lid, bottom, index, quads);
    if (top < ceiling) add_lid(lid, top, index, quads);
  };
  Box2 bounds;
  for (const Part& part : site.parts) bounds.extend(bounds_of(part.element.outline));
  for (const double z : {0.0, ceiling})
    add_lid(Rectangle{{bounds.center(), 0}, bounds.sizes()}.ring(), z, Echo::kNoPart, quads);
  for (int i = 0; i < std::ssize(site.parts); ++i) {
    const Part& part = site.parts[i];
    if (part.missing) continue;
    if (part.stands() && !part.element.glass) {
      add_prism(i, 0, part.height < Part::kCeiling ? part.height : ceiling);
    } else if (part.element.glass || part.element.kind == ElementKind::kDoor) {
      const auto [sill, lintel] = opening_of(part.element, floor);
      if (lintel < ceiling) add_prism(i, lintel, ceiling);
      if (part.element.kind == ElementKind::kWindow && cut_height > sill) add_prism(i, 0, sill);
    }
  }
  return quads;
}

}  // namespace

Scene::Scene(const Site& site, double cut_height, const std::optional<double>& floor)
    : caster_(quads_of(site, cut_height, floor)) {}

Echo Scene::cast(const Vec3& origin, const Vec3& direction, std::span<const Person> people) const {
  Echo echo;
  if (const Hit hit = caster_.cast(origin, direction); hit.quad != nullptr) {
    const Vec3 normal = hit.quad->normal();
    echo = {hit.range, hit.quad->label, normal.dot(direction) < 0 ? normal : Vec3(-normal)};
  }
  for (const Person& person : people) {
    if (const double range = range_to_person(origin, direction, person); range < echo.range)
      echo = {range, Echo::kNoPart, to_rigid3(person.pose).linear().col(0),
              to_rigid3(person.pose).translation()};
  }
  return echo;
}

}  // namespace onplan
