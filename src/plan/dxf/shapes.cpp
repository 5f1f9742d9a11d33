#include "plan/dxf/shapes.h"

#include <algorithm>

#include "core/spline.h"

namespace onplan::dxf {
namespace {

// The unit is not yet known, so curves are cut by angle: 4 mm off at a radius of 30 m.
constexpr double kSagPerRadius = 1.0 / 8000;

// A polyline's corner, and the widths at the two ends of the side that starts there.
struct WideVertex : Vertex {
  double first_width = 0;
  double last_width = 0;

  // A side that tapers, as an arrow's head does, is no wall, and counts as a line.
  double width() const { return first_width == last_width ? first_width : 0; }
};

// Each run of sides that have one width is a filled band, or with none, a line.
Shape shape_of_polyline(const Record& entity, std::vector<WideVertex> vertices, double elevation) {
  const Affine3 frame = object_frame(entity);
  if ((entity.flags(70) & 1) != 0 && !vertices.empty()) vertices.push_back(vertices.front());
  Shape shape;
  for (auto first = vertices.begin(); vertices.end() - first > 1;) {
    const double width = first->width();
    const auto last = std::find_if(first + 1, vertices.end() - 1, [&](const WideVertex& vertex) {
      return vertex.width() != width;
    });
    const Polyline line = trace_bulges({first, last + 1}, false);
    if (width > 0 && width <= length_of(line)) {
      const bool closed = line.size() > 2 && line.front() == line.back();
      shape.areas.push_back({placed(frame, band_along(line, width, closed), elevation)});
    } else {
      shape.strokes.push_back(placed(frame, line, elevation));
    }
    first = last;
  }
  return shape;
}

Shape read_light_polyline(const Record& entity) {
  std::vector<WideVertex> vertices;
  for (const Group& group : entity.groups) {
    if (group.code == 10) vertices.push_back({{{group.number, 0}}});
    if (vertices.empty()) continue;
    if (group.code == 20) vertices.back().point.y() = group.number;
    if (group.code == 40) vertices.back().first_width = group.number;
    if (group.code == 41) vertices.back().last_width = group.number;
    if (group.code == 42) vertices.back().bulge = group.number;
  }
  const auto is_wide = [](const WideVertex& each) {
    return each.first_width + each.last_width > 0;
  };
  if (std::ranges::none_of(vertices, is_wide)) {
    const double constant = entity.number(43);
    for (WideVertex& each : vertices) each.first_width = each.last_width = constant;
  }
  return shape_of_polyline(entity, std::move(vertices), entity.number(38));
}

// A face names up to four corners, and a negative index hides the edge that starts there.
Shape read_polyface(std::span<const Record> vertices) {
  Loop corners;
  Shape shape;
  for (const Record& vertex : vertices) {
    if ((vertex.flags(70) & 64) != 0) {
      corners.push_back(vertex.point(10));
      continue;
    }
    std::vector<int> face;
    for (int code = 71; code <= 74; ++code) {
      if (vertex.flags(code) != 0 && std::abs(vertex.flags(code)) <= std::ssize(corners))
        face.push_back(vertex.flags(code));
    }
    for (size_t i = 0; i < face.size(); ++i) {
      if (face[i] > 0)
        shape.strokes.push_back(
            {corners[face[i] - 1], corners[std::abs(face[(i + 1) % face.size()]) - 1]});
    }
  }
  return shape;
}

std::optional<Shape> read_polyline(std::span<const Record> records) {
  constexpr int kClosed = 1, kSpatial = 8, kMesh = 16, kPolyface = 64, kSplineFrame = 16;
  const Record& entity = records.front();
  const std::span<const Record> members(
      records.begin() + 1,
      std::find_if(records.begin() + 1, records.end(),
                   [](const Record& record) { return record.type != "VERTEX"; }));
  const int flags = entity.flags(70);
  if ((flags & kPolyface) != 0) return read_polyface(members);
  if ((flags & kMesh) != 0) return std::nullopt;
  std::vector<WideVertex> vertices;
  Loop spatial;
  for (const Record& member : members) {
    if ((member.flags(70) & kSplineFrame) != 0) continue;
    spatial.push_back(member.point(10));
    vertices.push_back({{spatial.back().head<2>(), member.number(42)},
                        member.number(40, entity.number(40)),
                        member.number(41, entity.number(41))});
  }
  if ((flags & kSpatial) == 0)
    return shape_of_polyline(entity, std::move(vertices), entity.number(30));
  if ((flags & kClosed) != 0 && !spatial.empty()) spatial.push_back(spatial.front());
  return Shape{{spatial}};
}

Shape read_ellipse(const Record& entity) {
  const Vec3 major = entity.point(11);
  const Vec3 minor = entity.point(210, Vec3::UnitZ()).normalized().cross(major);
  Loop loop;
  for (const Vec2& point :
       trace_ellipse({0, 0}, {1, 0}, entity.number(40, 1), entity.number(41), entity.number(42))) {
    loop.emplace_back(entity.point(10) + point.x() * major + point.y() * minor);
  }
  return {{loop}};
}

// A spline that gives only the points that it passes through, by Catmull and Rom.
Loop trace_through(const Loop& points) {
  constexpr int kSteps = 8;
  if (points.size() < 3) return points;
  Loop loop{points.front()};
  for (size_t i = 0; i + 1 < points.size(); ++i) {
    const double chord = (points[i + 1] - points[i]).norm();
    const auto tangent = [&](size_t at) -> Vec3 {
      return chord *
             (points[std::min(at + 1, points.size() - 1)] - points[at - (at > 0)]).normalized();
    };
    for (int step = 1; step <= kSteps; ++step) {
      const double t = static_cast<double>(step) / kSteps;
      loop.emplace_back(points[i] + t * t * (3 - 2 * t) * (points[i + 1] - points[i]) +
                        t * (1 - t) * ((1 - t) * tangent(i) - t * tangent(i + 1)));
    }
  }
  return loop;
}

// Each vertex gives its mitre's direction, and for each line how far along the mitre it lies.
Shape read_multiline(const Record& entity) {
  const Loop corners = entity.points(11);
  const Loop mitres = entity.points(13);
  Shape shape;
  size_t vertex = 0;
  size_t line = 0;
  int last_code = 0;
  for (const Group& group : entity.groups) {
    if (group.code == 11) std::tie(vertex, line) = std::pair(vertex + 1, 0);
    if (group.code == 41 && last_code == 74 && vertex > 0 && vertex <= mitres.size()) {
      shape.strokes.resize(std::max(shape.strokes.size(), line + 1));
      shape.strokes[line++].emplace_back(corners[vertex - 1] + group.number * mitres[vertex - 1]);
    }
    last_code = group.code;
  }
  for (Loop& stroke : shape.strokes) {
    if ((entity.flags(71) & 2) != 0) stroke.push_back(stroke.front());
  }
  return shape;
}

}  // namespace

Affine3 object_frame(const Record& entity) {
  const Vec3 given = entity.point(210, Vec3::UnitZ());
  const Vec3 z = given.isZero() ? Vec3::UnitZ() : given.normalized();
  const Vec3 x = (z.head<2>().cwiseAbs().maxCoeff() < 1.0 / 64 ? Vec3::UnitY() : Vec3::UnitZ())
                     .cross(z)
                     .normalized();
  Affine3 frame = Affine3::Identity();
  frame.linear() << x, z.cross(x), z;
  return frame;
}

Polyline trace_bulges(const std::vector<Vertex>& vertices, bool closed) {
  Polyline line;
  for (size_t i = 0; i < vertices.size(); ++i) {
    const auto& [from, bulge] = vertices[i];
    line.push_back(from);
    const Vec2& to = vertices[(i + 1) % vertices.size()].point;
    if (std::abs(bulge) < 1e-6 || from == to || (i + 1 == vertices.size() && !closed)) continue;
    const Vec2 centre = (from + to) / 2 + (1 / bulge - bulge) / 4 * left_of(to - from);
    const double radius = (from - centre).norm();
    const Polyline bow =
        arc(centre, radius, angle_of(from - centre), 4 * std::atan(bulge), kSagPerRadius * radius);
    line.insert(line.end(), bow.begin() + 1, bow.end() - 1);
  }
  if (closed && !line.empty()) line.push_back(line.front());
  return line;
}

Polyline trace_ellipse(const Vec2& centre, const Vec2& major, double ratio, double start,
                       double end) {
  const double sweep = kPi + wrap_angle(end - start - kPi);
  Polyline line = arc({0, 0}, 1, start, sweep < 1e-9 ? 2 * kPi : sweep, kSagPerRadius);
  for (Vec2& point : line) point = centre + point.x() * major + ratio * point.y() * left_of(major);
  return line;
}

std::optional<Shape> read_shape(std::span<const Record> records) {
  const Record& entity = records.front();
  const std::string_view type = entity.type;
  if (type == "LINE") return Shape{{{entity.point(10), entity.point(11)}}};
  if (type == "LWPOLYLINE") return read_light_polyline(entity);
  if (type == "POLYLINE") return read_polyline(records);
  if (type == "ELLIPSE") return read_ellipse(entity);
  if (type == "MLINE") return read_multiline(entity);
  if (type == "HATCH") return Shape{.areas = {read_hatch_rings(entity)}};
  if (type == "ARC" || type == "CIRCLE") {
    const Polyline line = trace_ellipse(entity.point(10).head<2>(), {entity.number(40), 0}, 1,
                                        radians(entity.number(50)), radians(entity.number(51)));
    return Shape{{placed(object_frame(entity), line, entity.number(30))}};
  }
  if (type == "SPLINE") {
    if (!entity.has(10)) return Shape{{trace_through(entity.points(11))}};
    return Shape{
        {Spline::of(entity.flags(71), entity.numbers(40), entity.points(10), entity.numbers(41))
             .trace()}};
  }
  const Vec3 fourth = entity.point(13, entity.point(12));
  if (type == "3DFACE")
    return Shape{
        {{entity.point(10), entity.point(11), entity.point(12), fourth, entity.point(10)}}};
  if (type != "SOLID" && type != "TRACE") return std::nullopt;
  // Its corners zigzag.
  const Affine3 frame = object_frame(entity);
  return Shape{.areas = {{{frame * entity.point(10), frame * entity.point(11), frame * fourth,
                           frame * entity.point(12)}}}};
}

}  // namespace onplan::dxf
