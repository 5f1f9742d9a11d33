#include <algorithm>

#include "plan/drawing/parallels.h"
#include "plan/drawing/walls.h"

namespace onplan {
namespace {

constexpr double kLargestPier = 1.5;  // Square metres.

// The share of the cell's edge that is a single line, with open space again behind it.
double bare_share(const Region& cell, const SegmentIndex& edges) {
  double bare = 0;
  for (const Segment& edge : edges_of(cell)) {
    const Vec2 behind = edge.middle() - kLineThickness * left_of(edge.direction());
    const auto is_other_side = [&](const Segment* other) {
      return other->distance_to(behind) < kLineThickness / 2 &&
             other->direction().dot(edge.direction()) > 0.9;
    };
    if (std::ranges::any_of(edges.near({behind, behind}, kLineThickness), is_other_side))
      bare += edge.length();
  }
  return bare / perimeter_of(cell);
}

// A pier, or the masonry of an old house. A passage is as narrow, but has walls along its sides.
bool is_massive(const Region& cell, const SegmentIndex& edges) {
  constexpr double kThickest = 1.2;  // On average.
  const double area = area_of(cell);
  const double thickness = 2 * area / perimeter_of(cell);
  return thickness < kThickest && (area < kLargestPier || area > 7 * square(thickness)) &&
         bare_share(cell, edges) > 0.6;
}

// Where most lines still stand alone and have another within a metre or so, they are the faces of
// masonry. In a plan of single lines only those of the corridors do.
Region thick_walls(const std::vector<Segment>& faces, const Region& solid) {
  const SegmentIndex edges(edges_of(solid));
  std::vector<Segment> single;
  double all = 0;
  for (const Segment& face : faces) {
    all += face.length();
    const auto is_beside = [&](double side) {
      const Vec2 point = face.middle() + side * kLineThickness / 2 * left_of(face.direction());
      return std::ranges::any_of(edges.near({point, point}, 0.002), [&](const Segment* edge) {
        return edge->distance_to(point) < 0.002;
      });
    };
    if (face.length() > 0.3 && is_beside(1) && is_beside(-1)) single.push_back(face);
  }
  const SegmentIndex lines(std::move(single));
  Region strips;
  double paired = 0;
  for (const Segment& line : lines.segments()) {
    for (const Segment& face : {line, Segment{line.to, line.from}}) {
      for (const Strip& strip : strips_beside(face, lines, 0.3, kThickestMasonry)) {
        if (line.length() < strip.thickness()) continue;  // The jambs of a door.
        strips.push_back(strip.ring());
        paired += strip.face.length();
      }
    }
  }
  return paired > 0.45 * all ? enclosed_by(strips) : Region();
}

}  // namespace

Region solid_between(const std::vector<Segment>& faces, const Region& fills) {
  constexpr double kThickestPlain = 0.52;  // Narrower than any door.
  std::vector<Polyline> lines;
  lines.reserve(faces.size());
  for (const Segment& face : faces) lines.push_back({face.from, face.to});
  Region solid = without_gaps(united(stroked(lines, kLineThickness), fills), kThickestPlain);
  if (solid.empty()) return solid;
  const Region masonry = thick_walls(faces, solid);
  if (!masonry.empty()) solid = without_gaps(united(solid, masonry), kThickestPlain);

  const Box2 box = bounds_of(solid);
  const Region sheet{Rectangle{{box.center(), 0}, box.sizes().array() + 20}.ring()};
  const SegmentIndex edges(edges_of(solid));
  Region massive;
  for (const Region& cell : parts_of(subtracted(sheet, solid))) {
    if (is_massive(cell, edges) || (!masonry.empty() && area_of(cell) < kLargestPier))
      append(massive, grown(cell, kLineThickness / 4));
  }
  solid = united(solid, massive);

  // The pen has put half its width on each face. Only a single line keeps it.
  const Region thick = grown(grown(solid, -0.75 * kLineThickness), 0.25 * kLineThickness);
  return united(united(thick, fills), subtracted(solid, grown(thick, 0.6 * kLineThickness)));
}

}  // namespace onplan
