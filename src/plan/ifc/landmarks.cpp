// Where a product stands and which way it faces, from its body.
#include <algorithm>

#include "plan/ifc/products.h"

namespace onplan::ifc {
namespace {

Box3 box_round(const Loop& corners) {
  Box3 box;
  for (const Vec3& corner : corners) box.extend(corner);
  return box;
}

double spread_along(const Loop& corners, const Vec2& direction) {
  const auto [least, most] = std::ranges::minmax(
      corners, {}, [&](const Vec3& corner) { return direction.dot(corner.head<2>()); });
  return direction.dot((most - least).head<2>());
}

void fit_door(const Product& door, const Loop& corners, Landmark& landmark) {
  // The opening is a plain box, while the door may be modelled ajar or with handles.
  const Vec2 across = door.placement.linear().col(1).head<2>();
  if (across.norm() > 0.99 &&
      spread_along(corners, across) < spread_along(corners, left_of(across))) {
    landmark.normal = across.normalized();
    landmark.width = spread_along(corners, left_of(landmark.normal));
  }
  // The stated size leaves out the trim. Some exporters state it in another unit than their own.
  const auto is_likely = [](double stated, double measured) {
    return stated > 0.5 * measured && stated < 1.2 * measured;
  };
  if (is_likely(door.stated_size.x(), landmark.width)) landmark.width = door.stated_size.x();
  if (is_likely(door.stated_size.y(), landmark.height)) landmark.height = door.stated_size.y();
}

// At the foot, facing whoever is about to climb.
void fit_stair(const Solid& body, const Box3& box, Landmark& landmark) {
  constexpr double kAboveFloor = 0.08;  // Metres: within the first riser.
  const auto tread_at = [&](double height) {
    Polyline points;
    for (const Vec3& corner : body.corners()) {
      if (std::abs(corner.z() - box.min().z() - height) < 0.3)
        points.emplace_back(corner.head<2>());
    }
    return points;
  };
  const Polyline foot = tread_at(kAboveFloor);
  const Polyline higher = tread_at(0.8);
  if (foot.empty() || higher.empty()) return;
  const Rectangle first = rectangle_round(foot);
  const Vec2 down = first.pose.inverse().rotate(first.pose.translation() -
                                                rectangle_round(higher).pose.translation());
  const int axis = std::abs(down.x()) > std::abs(down.y()) ? 0 : 1;
  landmark.normal = first.pose.rotate(std::copysign(1, down[axis]) * Vec2::Unit(axis));
  landmark.position = first.pose.translation() + first.size[axis] / 2 * landmark.normal;
  landmark.width = first.size[1 - axis];
}

}  // namespace

std::optional<Landmark> landmark_of(const Product& product) {
  using enum ElementKind;
  const Element& element = product.element;
  if (element.kind != kDoor && element.kind != kLift && element.kind != kStair &&
      element.kind != kColumn)
    return std::nullopt;
  Landmark landmark{element.id, element.name, element.kind};
  const Loop corners = (element.body.empty() ? product.opening : element.body).corners();
  if (corners.empty()) {
    if (element.kind != kDoor) return std::nullopt;
    landmark.width = product.stated_size.x();
    landmark.height = product.stated_size.y();
    landmark.position = (product.placement * Vec3(landmark.width / 2, 0, 0)).head<2>();
    landmark.normal = left_of(unit_vector(angle_of(product.placement.linear().col(0).head<2>())));
    return landmark;
  }
  const Box3 box = box_round(corners);
  const Rectangle footprint = rectangle_round(seen_from_above(corners));
  landmark.position = box.center().head<2>();
  landmark.normal = footprint.pose.rotate(Vec2::UnitY());
  landmark.width = footprint.size.x();
  landmark.height = box.sizes().z();
  if (element.kind == kDoor) fit_door(product, corners, landmark);
  if (element.kind == kStair) fit_stair(element.body, box, landmark);
  return landmark;
}

}  // namespace onplan::ifc
