// The landmarks that a camera tells apart.
#pragma once

#include "plan/storey.h"

namespace onplan {

/// Doors, lifts and stairs. The door of a lift counts as the lift alone.
std::vector<Landmark> seen_landmarks(const Storey& storey);

}  // namespace onplan
