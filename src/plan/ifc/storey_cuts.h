// From a model's products to its storeys, each cut at the sensor's height.
#pragma once

#include "plan/ifc/levels.h"

namespace onplan::ifc {

/// One for each level.
std::vector<Storey> cut_storeys(const std::vector<Product>& products,
                                const std::vector<Level>& levels, const PlanOptions& options);

}  // namespace onplan::ifc
