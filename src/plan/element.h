// The things that a design is made of, whatever file it came from.
#pragma once

#include <string>

#include "plan/solid.h"

namespace onplan {

enum class ElementKind {
  kWall,
  kCurtainWall,
  kColumn,
  kSlab,
  kDoor,
  kWindow,
  kStair,
  kLift,
  kRailing,
  kRack,
  kSpace
};

/// "wall", "curtain_wall" and so on, as the output files spell it.
std::string_view name_of(ElementKind kind);

struct Element {
  std::string id;  ///< The GlobalId, or one that is made of the kind and a number.
  std::string name;
  ElementKind kind = ElementKind::kWall;
  bool load_bearing = false;
  bool glass = false;
  Region outline;  ///< Where the storey that lists it is cut.
  Solid body;      ///< Only a model has one.

  /// Whether it stands in a robot's way. A door may be open, and a lift is driven into.
  bool is_obstacle() const;
  bool is_wall() const { return kind == ElementKind::kWall || kind == ElementKind::kCurtainWall; }
  bool is_wall_or_column() const { return is_wall() || kind == ElementKind::kColumn; }
};

/// What a robot can steer by (Zhao and Cheah, 2023, table 1): a door, lift, stair or column.
struct Landmark {
  std::string id;
  std::string name;
  ElementKind kind = ElementKind::kDoor;
  Vec2 position{0, 0};
  Vec2 normal{1, 0};  ///< Of its front. A door has two fronts.
  double width = 0;
  double height = 0;  ///< 0 where the design does not say.
};

struct Room {
  std::string id;
  std::string name;
  Region outline;
};

}  // namespace onplan
