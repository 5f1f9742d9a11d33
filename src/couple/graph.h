// A picture of who feeds whom.
#pragma once

#include "couple/coupling.h"

namespace onplan::couple {

/// Delayed inputs are dashed, and faults red.
std::string graph_svg(const Coupling& coupling);

}  // namespace onplan::couple
