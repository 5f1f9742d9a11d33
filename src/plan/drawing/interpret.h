// From a drawing in metres to storeys of elements, doors and rooms.
#pragma once

#include "plan/drawing/drawing.h"
#include "plan/plan.h"

namespace onplan {

/// Removes the pens whose lines lie so thick on each other that they would take minutes to study.
void remove_tangles(Drawing& drawing, Reading& reading);

/// Adds a storey for each floor plan on the drawing, and tells `plan.reading` which layers served.
/// `layers` are the user's patterns for those that hold the walls.
void interpret(Drawing drawing, const std::vector<std::string>& layers, Plan& plan);

/// The storey of a plan that shows walls and nothing else.
Storey storey_of_walls(const Region& solid);

}  // namespace onplan
