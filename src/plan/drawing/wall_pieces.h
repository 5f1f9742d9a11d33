// Divides the solid of a drawing into elements: straight walls between paired faces, and columns.
#pragma once

#include "plan/element.h"

namespace onplan {

/// Together they cover `solid`. They have no ids yet.
std::vector<Element> wall_pieces(const Region& solid);

}  // namespace onplan
