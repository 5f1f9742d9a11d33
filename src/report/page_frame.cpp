#include "report/page_frame.h"

namespace onplan {

Json storey_drawing(const Storey& storey, const PageFrame& on_page) {
  if (storey.faces.points().empty()) return {};
  Region walls;
  Region doors;
  for (const Element& element : storey.elements) {
    if (element.is_obstacle()) append(walls, element.outline);
    if (element.kind == ElementKind::kDoor) append(doors, element.outline);
  }
  return {{"name", storey.name},
          {"bounds", on_page(bounds_of(storey.faces.points()))},
          {"floor", on_page(draw_floor(storey))},
          {"walls", to_json(walls)},
          {"doors", to_json(doors)}};
}

}  // namespace onplan
