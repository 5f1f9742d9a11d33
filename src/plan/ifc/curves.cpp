#include "plan/ifc/curves.h"

#include <algorithm>
#include <optional>

#include "core/bytes.h"
#include "core/spline.h"

namespace onplan::ifc {
namespace {

constexpr size_t kMostCurvePoints = 1'000'000;

bool is_conic(const Entity& curve) { return curve.is("CIRCLE") || curve.is("ELLIPSE"); }

struct Conic {
  explicit Conic(const Entity& curve)
      : axes(read_axes(curve[0])),
        radii(curve[1].number(), curve[curve.is("CIRCLE") ? 1 : 2].number()) {
    if (radii.minCoeff() <= 0) throw Malformed(curve.place() + " has no radius");
  }

  double angle_at(const Vec3& point) const {
    return angle_of((axes.inverse(Eigen::Isometry) * point).head<2>().cwiseQuotient(radii));
  }

  // Equal angles stand for the whole round.
  Loop between(double from, double to, bool forwards, const Units& units) const {
    const double sense = forwards ? 1 : -1;
    double sweep = kPi + wrap_angle(sense * (to - from) - kPi);
    if (sweep < 1e-7) sweep = 2 * kPi;
    return placed(axes * Eigen::Scaling(radii.x(), radii.y(), 1.0),
                  arc({0, 0}, 1, from, sense * sweep, units.tolerance() / radii.maxCoeff()));
  }

  Affine3 axes;
  Vec2 radii;
};

Loop arc_through(const Vec3& a, const Vec3& b, const Vec3& c, const Units& units) {
  const Vec3 ab = b - a;
  const Vec3 ac = c - a;
  const Vec3 normal = ab.cross(ac);
  if (normal.norm() <= 1e-9 * ab.norm() * ac.norm()) return {a, b, c};
  const Vec3 centre = a + (ab.squaredNorm() * ac - ac.squaredNorm() * ab).cross(normal) /
                              (2 * normal.squaredNorm());
  const Affine3 axes = axes_at(centre, normal.normalized(), (a - centre).normalized());
  const double end = angle_of((axes.inverse(Eigen::Isometry) * c).head<2>());
  return placed(
      axes, arc({0, 0}, (a - centre).norm(), 0, end > 0 ? end : end + 2 * kPi, units.tolerance()));
}

void extend(Loop& loop, const Loop& more, const Units& units) {
  for (const Vec3& point : more) {
    if (loop.empty() || (point - loop.back()).norm() > units.tolerance() / 100)
      loop.push_back(point);
  }
}

Loop read_indexed_curve(const Entity& curve, const Units& units) {
  Loop points = read_point_list(curve[0]);
  if (!curve[1]) return points;
  Loop loop;
  for (const Value& segment : curve[1].items()) {
    const Loop part = points_at(points, segment);
    const bool is_arc = segment.type() == "ARCINDEX" && part.size() == 3;
    extend(loop, is_arc ? arc_through(part[0], part[1], part[2], units) : part, units);
  }
  return loop;
}

Loop read_composite_curve(const Entity& curve, const Units& units, const Trail& trail) {
  Loop loop;
  for (const Value& item : curve[0].items()) {
    const Entity segment = item.entity();
    if (!segment.type().ends_with("COMPOSITECURVESEGMENT")) unsupported(segment);
    const Entity parent = segment[2].entity();
    // Each level could double the work, and no exporter nests them this far.
    if (parent.type().ends_with("COMPOSITECURVE") && trail.depth() > 12)
      trail.refuse(parent, "composite curves are nested too deep");
    Loop part = read_curve(parent, units, trail);
    // Exporters get the sense wrong often enough that the ends have the last word.
    if (segment[1].is("F")) std::ranges::reverse(part);
    if (!loop.empty() && (part.back() - loop.back()).norm() <
                             (part.front() - loop.back()).norm() - units.tolerance()) {
      std::ranges::reverse(part);
    }
    extend(loop, part, units);
    if (loop.size() > kMostCurvePoints)
      trail.refuse(curve, "this curve has more than a million points");
  }
  return loop;
}

Loop read_spline_curve(const Entity& curve) {
  return Spline::of(static_cast<int>(std::clamp(curve[0].number(), 0.0, 100.0)),
                    read_knots(curve[5], curve[6]), read_points(curve[1]),
                    curve[8] ? curve[8].numbers() : std::vector<double>())
      .trace();
}

// An end of a trimmed curve, which is given as a point, a parameter or both.
struct Trim {
  explicit Trim(const Value& given) {
    for (const Value& item : given.items()) {
      if (item.is_reference()) {
        point = read_point(item);
      } else {
        parameter = item.number();
      }
    }
    if (!point && !parameter) throw Malformed("a trimmed curve lacks an end");
  }

  std::optional<Vec3> point;
  std::optional<double> parameter;
};

Loop read_trimmed_curve(const Entity& curve, const Units& units, const Trail& trail) {
  const Entity basis = curve[0].entity();
  const bool forwards = !curve[3].is("F");
  // A point does not depend on the unit of angles, which files often misstate.
  const Trim from(curve[1]);
  const Trim to(curve[2]);
  if (is_conic(basis)) {
    const Conic conic(basis);
    const double largest =
        std::max(std::abs(from.parameter.value_or(0)), std::abs(to.parameter.value_or(0)));
    const double unit = largest * units.radians > 4 * kPi + 0.01 ? radians(1) : units.radians;
    const auto angle = [&](const Trim& end) {
      return end.point ? conic.angle_at(*end.point) : unit * end.parameter.value_or(0);
    };
    return conic.between(angle(from), angle(to), forwards, units);
  }
  const auto point = [&](const Trim& end) -> Vec3 {
    if (end.point) return *end.point;
    if (!basis.is("LINE")) unsupported(curve);
    const Entity vector = basis[1].entity();
    return read_point(basis[0]) + end.parameter.value_or(0) * vector[1].number() *
                                      read_direction(vector[0], Vec3::UnitX());
  };
  return read_curve_between(basis, point(from), point(to), forwards, units, trail);
}

// The index of the piece nearest to the point, plus how far along that piece it lies.
double position_along(const Loop& line, const Vec3& point) {
  double position = 0;
  double least = std::numeric_limits<double>::infinity();
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const Vec3 chord = line[i + 1] - line[i];
    const double along =
        std::clamp((point - line[i]).dot(chord) / std::max(chord.squaredNorm(), 1e-300), 0.0, 1.0);
    const double distance = (line[i] + along * chord - point).squaredNorm();
    if (distance < least)
      std::tie(least, position) = std::pair(distance, static_cast<double>(i) + along);
  }
  return position;
}

Loop read_any_curve(const Entity& curve, const Units& units, const Trail& trail) {
  if (curve.is("POLYLINE")) return read_points(curve[0]);
  if (is_conic(curve)) return Conic(curve).between(0, 0, true, units);
  if (curve.is("INDEXEDPOLYCURVE")) return read_indexed_curve(curve, units);
  if (curve.is("TRIMMEDCURVE")) return read_trimmed_curve(curve, units, trail);
  if (curve.type().ends_with("COMPOSITECURVE")) return read_composite_curve(curve, units, trail);
  if (curve.type().ends_with("BSPLINECURVEWITHKNOTS")) return read_spline_curve(curve);
  unsupported(curve);
}

}  // namespace

Loop read_curve(const Entity& curve, const Units& units, const Trail& trail) {
  Loop loop = read_any_curve(curve, units, {trail, curve});
  if (loop.empty()) throw Malformed(curve.place() + " has no points");
  return loop;
}

Loop read_curve_between(const Entity& curve, const Vec3& from, const Vec3& to, bool forwards,
                        const Units& units, const Trail& trail) {
  if (curve.is("LINE")) return {from, to};
  if (curve.is("TRIMMEDCURVE") || curve.is("SURFACECURVE") || curve.is("SEAMCURVE")) {
    return read_curve_between(curve[0].entity(), from, to, forwards != curve[3].is("F"), units,
                              {trail, curve});
  }
  if (is_conic(curve)) {
    const Conic conic(curve);
    Loop loop = conic.between(conic.angle_at(from), conic.angle_at(to), forwards, units);
    loop.front() = from;
    loop.back() = to;
    return loop;
  }
  Loop whole = read_curve(curve, units, trail);
  const bool closed = whole.size() > 2 && (whole.back() - whole.front()).norm() < units.tolerance();
  if (closed ? !forwards : position_along(whole, to) < position_along(whole, from))
    std::ranges::reverse(whole);
  const size_t pieces = whole.size() - 1;
  const double start = position_along(whole, from);
  double end = position_along(whole, to);
  if (closed && end <= start + 1e-6) end += static_cast<double>(pieces);
  Loop loop{from};
  for (auto i = static_cast<size_t>(start + 1.001); static_cast<double>(i) < end - 0.001; ++i)
    loop.push_back(whole[i % pieces]);
  loop.push_back(to);
  return loop;
}

std::vector<double> read_knots(const Value& multiplicities, const Value& knots) {
  const std::vector<double> counts = multiplicities.numbers();
  const std::vector<double> values = knots.numbers();
  std::vector<double> all;
  for (size_t i = 0; i < std::min(counts.size(), values.size()); ++i) {
    all.insert(all.end(), static_cast<size_t>(std::clamp(counts[i], 0.0, 100.0)), values[i]);
  }
  return all;
}

}  // namespace onplan::ifc
