#include <algorithm>

#include "core/bytes.h"
#include "plan/ifc/curves.h"
#include "plan/ifc/meshes.h"

namespace onplan::ifc {
namespace {

using Section = std::vector<Loop>;

Section section_at(const Affine3& station, const Region& profile) {
  Section section;
  for (const Polyline& ring : profile) section.push_back(placed(station, ring));
  return section;
}

void add_cap(Section section, bool reversed, Mesh& mesh) {
  for (Loop& loop : section) {
    if (reversed) std::ranges::reverse(loop);
    // A cut pairs the crossings of all of a face's loops, so further outlines can pass for holes.
    &loop == section.data() ? mesh.add_face(loop) : mesh.add_hole(loop);
  }
}

// Joins sections that have the same corners.
Mesh loft(const std::vector<Section>& sections, bool capped = true) {
  Mesh mesh;
  for (size_t station = 1; station < sections.size(); ++station) {
    for (size_t ring = 0; ring < sections[station].size(); ++ring) {
      const Loop& near = sections[station - 1][ring];
      const Loop& far = sections[station][ring];
      for (size_t i = 0; i < near.size(); ++i) {
        const size_t next = (i + 1) % near.size();
        mesh.add_face(std::array{near[i], near[next], far[next], far[i]});
      }
    }
  }
  if (capped && sections.size() > 1) {
    add_cap(sections.front(), true, mesh);
    add_cap(sections.back(), false, mesh);
  }
  return mesh;
}

Mesh sweep_through(const std::vector<Affine3>& stations, const Region& profile,
                   bool capped = true) {
  constexpr size_t kMostFaces = 2'000'000;
  if (stations.size() * edges_of(profile).size() > kMostFaces)
    throw Malformed("a sweep would have millions of faces");
  std::vector<Section> sections;
  sections.reserve(stations.size());
  for (const Affine3& station : stations) sections.push_back(section_at(station, profile));
  return loft(sections, capped);
}

Mesh revolve(const Region& profile, const Affine3& base, const Affine3& axis, double angle,
             const Units& units) {
  double radius = 0;
  for (const Loop& loop : section_at(axis.inverse(), profile)) {
    for (const Vec3& point : loop) radius = std::max(radius, point.head<2>().norm());
  }
  angle = std::clamp(angle, -2 * kPi, 2 * kPi);
  const int chords = chords_for(radius, angle, units.tolerance());
  std::vector<Affine3> stations;
  for (int i = 0; i <= chords; ++i) stations.push_back(base * turn_about(axis, angle * i / chords));
  return sweep_through(stations, profile, std::abs(angle) < 2 * kPi - 1e-6);
}

// Frames whose z follows the path and whose x keeps to `reference`, or else twists least. At a
// corner the frame is sheared into the mitre.
std::vector<Affine3> stations_along(Loop path, const Affine3& base,
                                    const std::optional<Vec3>& reference) {
  path.erase(std::unique(path.begin(), path.end(),
                         [](const Vec3& a, const Vec3& b) { return a.isApprox(b, 1e-9); }),
             path.end());
  std::vector<Affine3> stations;
  Vec3 x = Vec3::UnitX();
  for (size_t i = 0; i < path.size() && path.size() > 1; ++i) {
    const Vec3 in = (path[std::max<size_t>(i, 1)] - path[std::max<size_t>(i, 1) - 1]).normalized();
    const Vec3 out = i + 1 < path.size() ? (path[i + 1] - path[i]).normalized() : in;
    Affine3 station = axes_at(path[i], in, reference.value_or(x));
    x = Eigen::Quaterniond::FromTwoVectors(in, out) * station.linear().col(0);
    station.linear() -=
        in * (in + out).transpose() * station.linear() / std::max(1 + in.dot(out), 0.2);
    stations.push_back(base * station);
  }
  return stations;
}

Region disc(double radius, const Units& units) {
  Polyline ring = arc({0, 0}, radius, 0, 2 * kPi, units.tolerance());
  ring.pop_back();
  return {ring};
}

Mesh read_swept_disk(const Entity& item, const Units& units, const Trail& trail) {
  Region profile = disc(item[1].number(), units);
  if (item[2]) append(profile, disc(item[2].number(), units));
  if (item[2]) std::ranges::reverse(profile.back());
  return sweep_through(
      stations_along(read_curve(item[0].entity(), units, trail), Affine3::Identity(), {}), profile);
}

Mesh read_directrix_sweep(const Entity& item, const Units& units, const Trail& trail) {
  const Loop path = read_curve(item[2].entity(), units, trail);
  const Entity guide = item[5].entity();
  std::vector<Affine3> stations;
  if (guide.is("DIRECTION")) {
    stations = stations_along(path, read_axes(item[1]), read_direction(item[5], Vec3::UnitZ()));
  } else if (guide.is("PLANE")) {
    stations = stations_along(path, read_axes(item[1]), read_axes(guide[0]).linear().col(2));
  } else if (guide.is("SURFACEOFLINEAREXTRUSION")) {
    // The profile's x is the surface's normal: the tangent crossed with the extrusion.
    const Vec3 along = read_axes(guide[1]).linear() * read_direction(guide[2], Vec3::UnitZ());
    stations = stations_along(path, read_axes(item[1]), along);
    for (Affine3& station : stations) station.rotate(Eigen::AngleAxisd(kPi / 2, Vec3::UnitZ()));
  } else {
    unsupported(guide);
  }
  return sweep_through(stations, read_profile(item[0].entity(), units, trail));
}

Mesh read_extrusion(const Entity& item, const Units& units, const Trail& trail) {
  const Region profile = read_profile(item[0].entity(), units, trail);
  const Affine3 base = read_axes(item[1]);
  const Vec3 sweep = item[3].number() * read_direction(item[2], Vec3::UnitZ());
  if (!item[4]) return extrude(profile, base, sweep);
  const Region end = read_profile(item[4].entity(), units, trail);
  if (!std::ranges::equal(profile, end, {}, &Polyline::size, &Polyline::size)) unsupported(item);
  return loft({section_at(base, profile), section_at(base * Eigen::Translation3d(sweep), end)});
}

std::optional<Mesh> read_primitive(const Entity& item, const Units& units) {
  const auto size = [&](size_t index) { return item[index].number(); };
  const auto pointed = [&](const Region& base, const Vec3& apex) {
    const Affine3 axes = read_axes(item[0]);
    return sweep_through({axes, axes * Eigen::Translation3d(apex) * Eigen::Scaling(0.0)}, base);
  };
  if (item.is("BLOCK") || item.is("RECTANGULARPYRAMID")) {
    const Region base{{{0, 0}, {size(1), 0}, {size(1), size(2)}, {0, size(2)}}};
    return item.is("BLOCK") ? extrude(base, read_axes(item[0]), {0, 0, size(3)})
                            : pointed(base, {size(1) / 2, size(2) / 2, size(3)});
  }
  if (item.is("RIGHTCIRCULARCYLINDER"))
    return extrude(disc(size(2), units), read_axes(item[0]), {0, 0, size(1)});
  if (item.is("RIGHTCIRCULARCONE")) return pointed(disc(size(2), units), {0, 0, size(1)});
  if (!item.is("SPHERE")) return std::nullopt;
  return revolve({arc({0, 0}, size(1), 0, kPi, units.tolerance())}, read_axes(item[0]),
                 axes_at({0, 0, 0}, Vec3::UnitX(), Vec3::UnitY()), 2 * kPi, units);
}

}  // namespace

Affine3 turn_about(const Affine3& axis, double angle) {
  return axis * Eigen::AngleAxisd(angle, Vec3::UnitZ()) * axis.inverse(Eigen::Isometry);
}

Mesh extrude(const Region& profile, const Affine3& base, const Vec3& sweep) {
  return sweep_through({base, base * Eigen::Translation3d(sweep)}, profile);
}

std::optional<Mesh> read_swept_mesh(const Entity& item, const Units& units, const Trail& trail) {
  if (item.type().starts_with("EXTRUDEDAREASOLID")) return read_extrusion(item, units, trail);
  if (item.type().starts_with("SWEPTDISKSOLID")) return read_swept_disk(item, units, trail);
  if (item.type().ends_with("SWEPTAREASOLID")) return read_directrix_sweep(item, units, trail);
  if (item.is("REVOLVEDAREASOLID")) {
    return revolve(read_profile(item[0].entity(), units, trail), read_axes(item[1]),
                   read_axes(item[2]), item[3].number() * units.radians, units);
  }
  return read_primitive(item, units);
}

}  // namespace onplan::ifc
