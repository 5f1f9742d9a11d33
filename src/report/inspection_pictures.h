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

Box2 view_round(const Vec2& spot);

/// Of a spot that a note is pinned to, with what is known of the floor round it.
std::string snapshot(const Storey& storey, const OccupancyMap& seen, const Vec2& spot);

}  // namespace onplan
