#include "plan/element.h"

#include <array>

namespace onplan {

std::string_view name_of(ElementKind kind) {
  constexpr std::array kNames{"wall",  "curtain_wall", "column",  "slab", "door", "window",
                              "stair", "lift",         "railing", "rack", "space"};
  return kNames.at(static_cast<size_t>(kind));
}

bool Element::is_obstacle() const {
  using enum ElementKind;
  return kind != kDoor && kind != kLift && kind != kSlab && kind != kSpace;
}

}  // namespace onplan
