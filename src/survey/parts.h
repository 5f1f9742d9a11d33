// Places a capture that is in parts: a path that broke, or a recording with rides in a lift.
#pragma once

#include "report/findings.h"

namespace onplan {

/// Raises an error for a pin whose time is on no path, or for two that fix no direction.
void check_pins(std::span<const Evidence> all, const PlaceOptions& options,
                const std::filesystem::path& capture);

/// The verdict is that of the longest part that is located, or else of the longest.
void place_parts(std::vector<Evidence> parts, const PlaceOptions& options, const Progress& progress,
                 Findings& findings);

/// The same for the parts between halts that may have been rides in a lift. Returns false, and
/// leaves no parts, unless they turn out to lie on different storeys. A plan of one storey keeps
/// the parts that fit it best.
bool place_between_rides(std::vector<Evidence> parts, const PlaceOptions& options,
                         const Progress& progress, Findings& findings);

/// Makes that so again after a verdict has changed.
void lead_with_located_part(Findings& findings);

void warn_of_parts(Findings& findings);

/// Of all the parts that are located.
void inspect_parts(InspectOptions options, Findings& findings);

}  // namespace onplan
