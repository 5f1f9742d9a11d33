#include "plan/drawing/wall_pieces.h"

#include <algorithm>

#include "plan/drawing/parallels.h"

namespace onplan {
namespace {

bool is_column(const Region& part) {
  const Vec2 size = rectangle_round(part.front()).size;
  return size.x() < 1.3 && size.y() > 0.06 && size.x() < 3 * size.y();
}

// Each strip is found from both of its faces, and taken from the one that looks more to the east.
std::vector<Strip> straight_walls(const Region& solid) {
  constexpr double kThickest = 1.5;  // Metres.
  constexpr double kShortest = 0.25;
  const SegmentIndex faces(edges_of(solid));
  std::vector<Strip> strips;
  for (const Segment& face : faces.segments()) {
    if (face.length() < kShortest || face.direction().dot(unit_vector(radians(63))) < 0) continue;
    for (const Strip& strip : strips_beside(face, faces, 1e-3, kThickest)) {
      const auto intrudes = [&](const Segment* other) {
        const double offset = cross(face.direction(), other->middle() - face.from);
        return offset > 0.1 * strip.thickness() && offset < 0.9 * strip.thickness() &&
               other->length() > 0.02 && contains({strip.ring()}, other->middle()) &&
               std::min((other->middle() - (strip.face.from + strip.back.from) / 2).norm(),
                        (other->middle() - (strip.face.to + strip.back.to) / 2).norm()) >
                   strip.thickness();
      };
      if (strip.face.length() > std::max(kShortest, strip.thickness()) &&
          std::ranges::none_of(faces.near(strip.face, strip.thickness()), intrudes)) {
        strips.push_back(strip);
      }
    }
  }
  return strips;
}

}  // namespace

std::vector<Element> wall_pieces(const Region& solid) {
  std::vector<Element> pieces;
  Region walls;
  for (Region& part : parts_of(solid)) {
    if (is_column(part)) {
      pieces.push_back(
          {.kind = ElementKind::kColumn, .load_bearing = true, .outline = std::move(part)});
    } else {
      append(walls, part);
    }
  }
  const size_t first = pieces.size();
  Region covered;
  std::vector<Segment> axes;
  for (const Strip& strip : straight_walls(walls)) {
    covered.push_back(strip.ring());
    axes.push_back({(strip.face.from + strip.back.from) / 2, (strip.face.to + strip.back.to) / 2});
    pieces.push_back({.outline = {strip.ring()}});
  }

  // A corner or a junction goes to the longest wall that meets it. A curve is a wall of its own.
  constexpr double kLargestJunction = 1.2;  // Metres across.
  const SegmentIndex index(std::move(axes));
  for (Region& rest : parts_of(without_slivers(subtracted(walls, covered), 0.002))) {
    const Box2 box = bounds_of(rest);
    std::vector<const Segment*> met = index.near({box.min(), box.max()}, 0.01);
    if (met.empty() || box.sizes().maxCoeff() > kLargestJunction) {
      pieces.push_back({.outline = std::move(rest)});
      continue;
    }
    Region& outline =
        pieces[first + (std::ranges::max(met, {}, &Segment::length) - index.segments().data())]
            .outline;
    outline = without_gaps(united(outline, rest), 0.002);
  }
  return pieces;
}

}  // namespace onplan
