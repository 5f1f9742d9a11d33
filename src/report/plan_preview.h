// A storey as it was understood, in a picture for people.
#pragma once

#include "plan/storey.h"

namespace onplan {

/// A PNG file of `sheet`, with a scale bar and a legend.
std::string plan_preview(const Storey& storey, const Box2& sheet, const Polyline& route = {});

}  // namespace onplan
