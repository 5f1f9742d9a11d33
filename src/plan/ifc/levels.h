// The heights at which a model has floors.
#pragma once

#include "plan/ifc/products.h"

namespace onplan::ifc {

struct Level {
  std::optional<Id> id;  ///< None where it was found from the walls.
  std::string name;
  double elevation = 0;
};

/// From the lowest up. A model with no storeys gets one wherever many walls start.
std::vector<Level> read_levels(const StepFile& file, const Units& units,
                               const std::vector<Product>& products, Warnings& warnings);

/// Such as "0.00 to 2.80 m and 3.00 to 5.80 m".
std::string heights_with_walls(const std::vector<Element>& model);

}  // namespace onplan::ifc
