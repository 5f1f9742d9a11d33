#include "robot/sweep.h"

#include "core/text.h"

namespace onplan {
namespace {

constexpr double kStandOff =
    1.1;  // Metres. Both fronts of an aisle of 2.2 m are seen from its middle.

// A column may stand in the way, or a wall behind.
void add_open_stretches(const RackFront& front, const Storey& storey, double radius,
                        std::vector<RackFront>& stretches) {
  constexpr double kSpacing = 0.1;  // Metres.
  constexpr double kShortest = 1;
  const Vec2 out = front.edge.outwards();
  const auto is_open = [&](const Vec2& point) {
    return std::ranges::all_of(
        Segment{point + 0.4 * out, point + (kStandOff + radius + 0.1) * out}.samples(0.02),
        [&](const Vec2& spot) { return storey.ground.value_or(spot, {}) == Ground::kFloor; });
  };
  const Polyline points = front.edge.samples(kSpacing);
  for (auto first = points.begin();
       (first = std::find_if(first, points.end(), is_open)) != points.end();) {
    const auto end = std::find_if_not(first, points.end(), is_open);
    if (const Segment edge{*first, *(end - 1)}; edge.length() >= kShortest)
      stretches.push_back({edge, front.top});
    first = end;
  }
}

}  // namespace

std::vector<RackFront> rack_fronts(const step::SweepRacks& sweep, const Storey& storey,
                                   double radius) {
  constexpr double kUsualTop = 2.5;  // Metres, where the plan has no heights.
  std::vector<RackFront> fronts;
  const auto add_both = [&](const Segment& middle, double depth, double top) {
    for (const Segment& side : {middle, Segment{middle.to, middle.from}}) {
      const Vec2 shift = depth / 2 * side.outwards();
      add_open_stretches({{side.from + shift, side.to + shift}, top}, storey, radius, fronts);
    }
  };
  if (sweep.front) add_both(*sweep.front, 0, kUsualTop);
  for (const Element& element : storey.elements) {
    const bool is_named =
        sweep.name.empty()
            ? element.kind == ElementKind::kRack
            : element.id == sweep.name || lower_case(trim(element.name)) == lower_case(sweep.name);
    if (sweep.front || !is_named || element.outline.empty()) continue;
    const auto [pose, size] = rectangle_round(element.outline);
    add_both({pose * Vec2(-size.x() / 2, 0), pose * Vec2(size.x() / 2, 0)}, size.y(),
             element.body.empty() ? kUsualTop : element.body.bounds().max().z() - storey.elevation);
  }
  return fronts;
}

std::vector<Lane> plan_lanes(std::vector<RackFront> fronts, const Camera& camera, Vec2 start) {
  constexpr double kOverlap = 0.25;  // Metres.
  const double view = kStandOff * camera.height / camera.focal.y();
  std::vector<Lane> lanes;
  bool climbs = true;
  for (; !fronts.empty(); climbs = !climbs) {
    const auto way_of = [&](const RackFront& front) {
      const Vec2 shift = kStandOff * front.edge.outwards();
      const Segment way{front.edge.from + shift, front.edge.to + shift};
      return (way.from - start).norm() <= (way.to - start).norm() ? way : Segment{way.to, way.from};
    };
    const auto next = std::ranges::min_element(
        fronts, {}, [&](const RackFront& front) { return (way_of(front).from - start).norm(); });
    const double span = std::max(next->top - view, 0.0);
    const int gaps = static_cast<int>(std::ceil(span / (view - kOverlap)));
    for (int i = 0; i <= gaps; ++i) {
      lanes.push_back({way_of(*next), view / 2 + span * (climbs ? i : gaps - i) / std::max(gaps, 1),
                       angle_of(-next->edge.outwards())});
      start = lanes.back().way.to;
    }
    fronts.erase(next);
  }
  return lanes;
}

}  // namespace onplan
