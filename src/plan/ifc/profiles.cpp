// The sections that solids are swept from. Parameterised ones are centred on their bounding box.
#include <algorithm>

#include "core/bytes.h"
#include "plan/ifc/curves.h"

namespace onplan::ifc {
namespace {

struct Corner {
  double x = 0;
  double y = 0;
  double radius = 0;
};

using Corners = std::vector<Corner>;

Polyline with_fillets(const Corners& corners, const Units& units) {
  const auto point = [&](size_t i) {
    return Vec2(corners[i % corners.size()].x, corners[i % corners.size()].y);
  };
  Polyline ring;
  for (size_t i = 0; i < corners.size(); ++i) {
    const Vec2 in = (point(i) - point(i + corners.size() - 1)).normalized();
    const Vec2 out = (point(i + 1) - point(i)).normalized();
    const double turn = std::atan2(cross(in, out), in.dot(out));
    const double radius = corners[i].radius;
    if (radius < units.tolerance()) {
      ring.push_back(point(i));
      continue;
    }
    const Vec2 inwards = std::copysign(radius, turn) * left_of(in);
    const Vec2 centre = point(i) - radius * std::tan(std::abs(turn) / 2) * in + inwards;
    std::ranges::copy(arc(centre, radius, angle_of(-inwards), turn, units.tolerance()),
                      std::back_inserter(ring));
  }
  return ring;
}

// The corners, and then their images under the scaling: in reverse order for a reflection.
Corners doubled(Corners corners, double x, double y) {
  Corners images = corners;
  if (x * y < 0) std::ranges::reverse(images);
  for (const Corner& image : images) corners.push_back({x * image.x, y * image.y, image.radius});
  return corners;
}

Corners box_corners(double x, double y, double radius) {
  return doubled({{x, -y, radius}, {x, y, radius}}, -1, 1);
}

// Flange slopes and edge radii are left out: they move a face by millimetres.
Corners steel_corners(const Entity& profile) {
  const auto size = [&](size_t index) { return profile[index].number_or(0); };
  const double a = profile[3].number() / 2;
  const double b = profile[4].number_or(2 * a) / 2;
  const double web = profile[5].number();
  const double flange = size(6);
  const double fillet = size(7);
  if (profile.is("ISHAPEPROFILEDEF")) {
    return doubled(doubled({{a, -b}, {a, flange - b}, {web / 2, flange - b, fillet}}, 1, -1), -1,
                   1);
  }
  if (profile.is("ASYMMETRICISHAPEPROFILEDEF")) {
    const double top = b - profile[9].number_or(flange);
    return doubled({{a, -b},
                    {a, flange - b},
                    {web / 2, flange - b, fillet},
                    {web / 2, top, size(10)},
                    {size(8) / 2, top},
                    {size(8) / 2, b}},
                   -1, 1);
  }
  if (profile.is("LSHAPEPROFILEDEF")) {
    return {{-b, -a}, {b, -a}, {b, web - a}, {web - b, web - a, size(6)}, {web - b, a}, {-b, a}};
  }
  if (profile.is("TSHAPEPROFILEDEF")) {
    return doubled({{web / 2, -a}, {web / 2, a - flange, fillet}, {b, a - flange}, {b, a}}, -1, 1);
  }
  if (profile.is("USHAPEPROFILEDEF")) {
    return doubled({{-b, -a}, {b, -a}, {b, flange - a}, {web - b, flange - a, fillet}}, 1, -1);
  }
  if (profile.is("CSHAPEPROFILEDEF")) {
    const double girth = size(6);
    const double outer = fillet > 0 ? fillet + web : 0;
    return doubled({{-b, -a, outer},
                    {b, -a, outer},
                    {b, girth - a},
                    {b - web, girth - a},
                    {b - web, web - a, fillet},
                    {web - b, web - a, fillet}},
                   1, -1);
  }
  if (profile.is("ZSHAPEPROFILEDEF")) {
    const double tip = 2 * b;  // From the middle of the web, as IfcOpenShell takes it.
    return doubled({{-web / 2, -a}, {tip, -a}, {tip, flange - a}, {web / 2, flange - a, fillet}},
                   -1, -1);
  }
  unsupported(profile);
}

// The outline first, then any hole.
std::vector<Polyline> parameterised_rings(const Entity& profile, const Units& units) {
  if (!profile.type().ends_with("PROFILEDEF") || !profile[3] || profile[3].is_reference())
    unsupported(profile);
  const double first = profile[3].number();
  const auto round = [&](double x, double y) {
    Polyline ring = arc({0, 0}, 1, 0, 2 * kPi, units.tolerance() / std::max(x, y));
    for (Vec2& point : ring) point = point.cwiseProduct(Vec2(x, y));
    return ring;
  };
  if (profile.is("CIRCLEPROFILEDEF")) return {round(first, first)};
  const double second = profile[4].number_or(first);
  const auto box = [&](double inset, const Value& radius) {
    return with_fillets(box_corners(first / 2 - inset, second / 2 - inset, radius.number_or(0)),
                        units);
  };
  if (profile.is("CIRCLEHOLLOWPROFILEDEF"))
    return {round(first, first), round(first - second, first - second)};
  if (profile.is("ELLIPSEPROFILEDEF")) return {round(first, second)};
  if (profile.is("RECTANGLEPROFILEDEF") || profile.is("ROUNDEDRECTANGLEPROFILEDEF"))
    return {box(0, profile[5])};
  if (profile.is("RECTANGLEHOLLOWPROFILEDEF"))
    return {box(0, profile[7]), box(profile[5].number(), profile[6])};
  if (profile.is("TRAPEZIUMPROFILEDEF")) {
    const double y = profile[5].number() / 2;
    const double left = profile[6].number() - first / 2;
    return {{{-first / 2, -y}, {first / 2, -y}, {left + second, y}, {left, y}}};
  }
  return {with_fillets(steel_corners(profile), units)};
}

Region as_region(std::vector<Polyline> outline_and_holes) {
  for (Polyline& ring : outline_and_holes) {
    if (ring.size() > 1 && ring.front().isApprox(ring.back(), 1e-9)) ring.pop_back();
    if ((area_of(ring) < 0) == (&ring == outline_and_holes.data())) std::ranges::reverse(ring);
  }
  return outline_and_holes;
}

Region transformed(const Affine3& transform, Region region) {
  for (Polyline& ring : region) {
    ring = seen_from_above(placed(transform, ring));
    if (transform.linear().topLeftCorner<2, 2>().determinant() < 0) std::ranges::reverse(ring);
  }
  return region;
}

}  // namespace

Region read_profile(const Entity& profile, const Units& units, const Trail& trail) {
  constexpr size_t kMostRings = 100'000;
  const Trail deeper(trail, profile);
  const auto line_of = [&](const Value& curve) {
    return seen_from_above(read_curve(curve.entity(), units, deeper));
  };
  if (profile.is("ARBITRARYCLOSEDPROFILEDEF") || profile.is("ARBITRARYPROFILEDEFWITHVOIDS")) {
    std::vector<Polyline> rings{line_of(profile[2])};
    for (const Value& hole : profile[3].items()) rings.push_back(line_of(hole));
    return as_region(std::move(rings));
  }
  if (profile.is("CENTERLINEPROFILEDEF"))
    return as_region({band_along(line_of(profile[2]), profile[3].number())});
  if (profile.is("DERIVEDPROFILEDEF") || profile.is("MIRROREDPROFILEDEF")) {
    const Affine3 mirror(Eigen::Scaling(-1.0, 1.0, 1.0));
    return transformed(profile.is("MIRROREDPROFILEDEF") ? mirror : read_operator(profile[3]),
                       read_profile(profile[2].entity(), units, deeper));
  }
  if (profile.is("COMPOSITEPROFILEDEF")) {
    Region all;
    for (const Entity& part : profile[2].entities()) {
      append(all, read_profile(part, units, deeper));
      if (all.size() > kMostRings)
        trail.refuse(profile, "this profile has more than 100,000 parts");
    }
    return all;
  }
  const Region region = as_region(parameterised_rings(profile, units));
  return transformed(read_axes(profile[2]), region);
}

}  // namespace onplan::ifc
