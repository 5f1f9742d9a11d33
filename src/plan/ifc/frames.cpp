#include "plan/ifc/frames.h"

#include <fmt/core.h>

#include "core/bytes.h"
#include "onplan/error.h"

namespace onplan::ifc {
namespace {

// A list of two or three.
Vec3 read_coordinates(const Value& list) {
  constexpr double kFarthest = 1e13;  // The Earth's girth in micrometres is of this order.
  const std::vector<double> numbers = list.numbers();
  if (numbers.size() < 2) throw Malformed("a point has fewer than two coordinates");
  Vec3 point(numbers[0], numbers[1], numbers.size() > 2 ? numbers[2] : 0);
  if (point.norm() > kFarthest) throw Malformed("a point lies impossibly far out");
  return point;
}

}  // namespace

double size_of_unit(const Entity& unit) {
  constexpr int kLongestChain = 8;
  constexpr std::array<std::pair<const char*, double>, 7> kPrefixes{{{"KILO", 1e3},
                                                                     {"HECTO", 1e2},
                                                                     {"DECA", 10},
                                                                     {"DECI", 0.1},
                                                                     {"CENTI", 0.01},
                                                                     {"MILLI", 1e-3},
                                                                     {"MICRO", 1e-6}}};
  double size = 1;
  Entity base = unit;
  for (int i = 0; i < kLongestChain && base.type().starts_with("CONVERSIONBASEDUNIT"); ++i) {
    const Entity measure = base[3].entity();
    size *= measure[0].number();
    base = measure[1].entity();
  }
  if (!base.is("SIUNIT") || size <= 0)
    throw Malformed(unit.place() + " does not lead to an SI unit");
  if (!base[2]) return size;
  for (const auto& [prefix, factor] : kPrefixes) {
    if (base[2].is(prefix)) return size * factor;
  }
  unsupported(base);
}

Units read_units(const StepFile& file) {
  Units units;
  const std::span<const std::uint64_t> projects = file.ids_of("PROJECT");
  const Value assignment = projects.empty() ? Value(file, "") : file.entity(projects.front())[8];
  if (!assignment) return units;
  for (const Entity& unit : assignment.entity()[0].entities()) {
    if (unit[1].is("PLANEANGLEUNIT")) units.radians = size_of_unit(unit);
    if (!unit[1].is("LENGTHUNIT")) continue;
    units.metres = size_of_unit(unit);
    units.stated = true;
  }
  return units;
}

Trail::Trail(const Trail& outer, const Entity& entity)
    : file_(outer.file_), outer_(&outer), id_(entity.id()), depth_(outer.depth_ + 1) {
  for (const Trail* step = outer_; step->outer_ != nullptr; step = step->outer_) {
    if (step->id_ == id_) refuse(entity, "this entity is defined through itself, in a cycle");
  }
  if (depth_ > kDeepest)
    refuse(entity, fmt::format("entities are nested more than {} deep", kDeepest));
}

void Trail::refuse(const Entity& entity, const std::string& cause) const {
  throw InputError(file_.file(), entity.place(), cause,
                   "Export the model again, or without that element");
}

void unsupported(const Entity& entity) {
  throw Malformed(entity.place() + " is of a kind that is not read");
}

Vec3 read_point(const Value& point) { return read_coordinates(point.entity()[0]); }

Loop read_points(const Value& list) {
  Loop points;
  for (const Value& point : list.items()) points.push_back(read_point(point));
  return points;
}

Loop read_point_list(const Value& list) {
  Loop points;
  for (const Value& point : list.entity()[0].items()) points.push_back(read_coordinates(point));
  return points;
}

Loop points_at(const Loop& points, const Value& indices) {
  Loop named;
  for (const double index : indices.numbers()) {
    if (index < 1 || index > static_cast<double>(points.size()))
      throw Malformed(fmt::format("point {} of {} is asked for", index, points.size()));
    named.push_back(points[static_cast<size_t>(index) - 1]);
  }
  return named;
}

Vec3 read_direction(const Value& direction, const Vec3& unset) {
  const Vec3 given = direction ? read_point(direction) : unset;
  return given.isZero(0) ? unset : given.normalized();
}

Affine3 axes_at(const Vec3& origin, const Vec3& z, const Vec3& x) {
  Vec3 y = z.cross(x);
  if (y.squaredNorm() < 1e-18) y = z.cross(std::abs(z.y()) < 0.9 ? Vec3::UnitY() : Vec3::UnitX());
  y.normalize();
  Affine3 axes = Affine3::Identity();
  axes.affine() << y.cross(z), y, z, origin;
  return axes;
}

Affine3 read_axes(const Value& placement) {
  if (!placement) return Affine3::Identity();
  const Entity axes = placement.entity();
  if (axes.is("AXIS2PLACEMENT2D")) {
    return axes_at(read_point(axes[0]), Vec3::UnitZ(), read_direction(axes[1], Vec3::UnitX()));
  }
  if (!axes.is("AXIS2PLACEMENT3D") && !axes.is("AXIS1PLACEMENT")) unsupported(axes);
  return axes_at(read_point(axes[0]), read_direction(axes[1], Vec3::UnitZ()),
                 read_direction(axes[2], Vec3::UnitX()));
}

Affine3 read_operator(const Value& transformation) {
  if (!transformation) return Affine3::Identity();
  const Entity given = transformation.entity();
  const bool flat = given.type().starts_with("CARTESIANTRANSFORMATIONOPERATOR2D");
  const Vec3 z = flat ? Vec3::UnitZ() : read_direction(given[4], Vec3::UnitZ());
  const Vec3 x =
      read_direction(given[0], given[1] && flat ? read_direction(given[1], Vec3::UnitY()).cross(z)
                                                : Vec3::UnitX());
  const Affine3 axes = axes_at(read_point(given[2]), z, x);
  const double scale = given[3].number_or(1);
  Vec3 scales(scale, given[flat ? 4 : 5].number_or(scale), given[6].number_or(scale));
  if (read_direction(given[1], axes.linear().col(1)).dot(axes.linear().col(1)) < 0)
    scales.y() *= -1;
  return axes * Eigen::Scaling(scales);
}

Affine3 read_object_placement(const Value& placement, const Trail& trail) {
  if (!placement) return Affine3::Identity();
  const Entity link = placement.entity();
  const Trail deeper(trail, link);
  if (link.is("LOCALPLACEMENT")) return read_object_placement(link[0], deeper) * read_axes(link[1]);
  // A placement along an alignment may give plain axes as well.
  if (link.is("LINEARPLACEMENT") && link[2])
    return read_object_placement(link[0], deeper) * read_axes(link[2]);
  unsupported(link);
}

}  // namespace onplan::ifc
