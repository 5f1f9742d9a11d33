// From a national grid to longitude and latitude, by PROJ's programs. Its library would load some
// forty others at every start.
#pragma once

#include <optional>
#include <string>

#include "core/polyline.h"

namespace onplan {

/// `system` is such as "EPSG:32632", and `points` are metres east and north in it, whatever its own
/// unit and order of axes. Gives degrees in WGS 84, or raises `Malformed` with the reason.
Polyline to_longitude_latitude(const std::string& system, const Polyline& points);

/// Metres in the unit of a projected system. None if PROJ cannot tell.
std::optional<double> unit_of_system(int epsg);

}  // namespace onplan
