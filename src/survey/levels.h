// Places a capture that may span several floors, and inspects each floor that is located.
#pragma once

#include "report/findings.h"

namespace onplan {

/// Sets the findings' evidence and verdict to those of the largest level that is located, or else
/// of the largest, and returns the other levels.
std::vector<Evidence> place_levels(std::vector<Evidence> levels, const PlaceOptions& options,
                                   const Progress& progress, Findings& findings);

/// The other levels follow the located one, each onto the storey at its height.
void inspect_levels(std::span<const Evidence> others, const PlaceOptions& placing,
                    InspectOptions options, Findings& findings);

}  // namespace onplan
