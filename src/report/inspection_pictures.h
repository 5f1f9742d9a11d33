// Pictures of an inspection: the heat map of its errors, and a close view of one deviation.
#pragma once

#include "inspect/inspection.h"

namespace onplan {

std::string heat_map(const Storey& storey, const Discrepancy& discrepancy);

/// The error at which the heat map's colours end: a round number.
double hottest_error(const Discrepancy& discrepancy);

/// What a snapshot shows of the plan.
Box2 view_of(const Deviation& deviation);

std::string snapshot(const Storey& storey, const OccupancyMap& seen, const Deviation& deviation);

}  // namespace onplan
