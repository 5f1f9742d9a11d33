// What a bare path tells of the elements: which of them it passes through.
#include <algorithm>

#include "inspect/inspection.h"
#include "inspect/sightings.h"

namespace onplan {
namespace {

// From one side to the other, so far from the ends that it cannot have gone round.
bool passes_through(const Polyline& points, const Evidence& evidence, const Element& wall,
                    const Rectangle& box, double doubt) {
  const Rigid2 wall_from_plan = box.pose.inverse();
  const double clear = box.size.y() / 2 + doubt;
  const auto is_beside_wall = [&](const Vec2& point) {
    const Segment stretch{box.pose * Vec2(point.x() - doubt, 0),
                          box.pose * Vec2(point.x() + doubt, 0)};
    return std::ranges::all_of(stretch.samples(0.1),
                               [&](const Vec2& spot) { return contains(wall.outline, spot); });
  };
  double side = 0;  // From which it came within the doubt, or 0 if it has since been by an end.
  for (size_t i = 0; i < points.size(); ++i) {
    const Vec2 point = wall_from_plan * points[i];
    if (evidence.pieces[i].stride.isZero(0)) side = 0;
    if (std::abs(point.y()) <= clear) {
      if (side != 0 && !is_beside_wall(point)) side = 0;
      continue;
    }
    if (side * point.y() < 0 && is_beside_wall(wall_from_plan * points[i - 1])) return true;
    side = point.y();
  }
  return false;
}

}  // namespace

Inspection inspect_passage(const Storey& storey, const Evidence& evidence,
                           const Placement& placement, double spread) {
  const double doubt = 0.4 + 2 * spread;
  Inspection inspection{placement, placed_map(evidence, placement)};
  inspection.floor_seen = share_of_floor_seen(storey.ground, inspection.map);
  Polyline points;
  for (size_t i = 0; i < placement.poses.size(); ++i)
    points.push_back(placement.plan_from_piece(i).rigid.translation());
  for (const Element& element : storey.elements) {
    if (!element.is_wall_or_column() && element.kind != ElementKind::kDoor) continue;
    Deviation deviation{.id = element.id,
                        .name = element.name,
                        .kind = element.kind,
                        .box = rectangle_round(element.outline),
                        .planned = element.outline};
    if (element.is_wall() && passes_through(points, evidence, element, deviation.box, doubt)) {
      deviation.condition = Condition::kMissing;
      deviation.remark = "The path runs through it, so it is not built there or has an opening.";
      deviation.seen = std::min(0.5 / deviation.box.size.x(), 1.0);
    }
    inspection.deviations.push_back(std::move(deviation));
  }
  return inspection;
}

}  // namespace onplan
