// The boundary of a hatch. Its pattern is of no interest.
#include <algorithm>

#include "core/spline.h"
#include "plan/dxf/shapes.h"

namespace onplan::dxf {
namespace {

// The runs of groups that each start with `code`.
std::vector<Record> split_at(int code, std::span<const Group> groups) {
  std::vector<Record> parts;
  for (auto first = std::ranges::find(groups, code, &Group::code); first != groups.end();) {
    const auto end = std::ranges::find(first + 1, groups.end(), code, &Group::code);
    parts.push_back({.groups = {first, end}});
    first = end;
  }
  return parts;
}

// An edge that runs clockwise gives its angles clockwise too.
Polyline trace_round_edge(const Record& edge, const Vec2& major, double ratio) {
  const bool clockwise = edge.flags(73) == 0;
  const auto parameter = [&](int code) {
    const double angle = radians(clockwise ? -edge.number(code) : edge.number(code));
    return std::atan2(std::sin(angle), ratio * std::cos(angle));
  };
  Polyline line = trace_ellipse(edge.point(10).head<2>(), major, ratio,
                                parameter(clockwise ? 51 : 50), parameter(clockwise ? 50 : 51));
  if (clockwise) std::ranges::reverse(line);
  return line;
}

Polyline trace_edge(const Record& edge) {
  enum { kLine = 1, kArc, kEllipse };
  switch (edge.flags(72)) {
    case kLine:
      return {edge.point(10).head<2>(), edge.point(11).head<2>()};
    case kArc:
      return trace_round_edge(edge, {edge.number(40), 0}, 1);
    case kEllipse:
      return trace_round_edge(edge, edge.point(11).head<2>(), edge.number(40, 1));
    default:
      return seen_from_above(
          Spline::of(edge.flags(94), edge.numbers(40), edge.points(10), edge.numbers(42)).trace());
  }
}

std::vector<Polyline> trace_path(const Record& path) {
  constexpr int kPolyline = 2;
  if ((path.flags(92) & kPolyline) != 0) {
    std::vector<Vertex> vertices;
    for (const Record& vertex : split_at(10, path.groups))
      vertices.push_back({vertex.point(10).head<2>(), vertex.number(42)});
    return {trace_bulges(vertices, true)};
  }
  std::vector<Polyline> edges;
  Box2 box;
  for (const Record& edge : split_at(72, path.groups))
    box.extend(bounds_of(edges.emplace_back(trace_edge(edge))));
  return join_ends(std::move(edges), 1e-3 * box.diagonal().norm()).lines;
}

}  // namespace

std::vector<Loop> read_hatch_rings(const Record& hatch) {
  constexpr int kStyle = 75;  // The first group after the paths.
  constexpr int kRoundText = 8;
  std::vector<Loop> rings;
  for (const Record& path : split_at(
           92, {hatch.groups.begin(), std::ranges::find(hatch.groups, kStyle, &Group::code)})) {
    if ((path.flags(92) & kRoundText) != 0) continue;
    for (const Polyline& ring : trace_path(path))
      rings.push_back(placed(object_frame(hatch), ring, hatch.number(30)));
  }
  return rings;
}

}  // namespace onplan::dxf
