// The units that designs and clouds come in.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace onplan {

inline constexpr double kInch = 0.0254;
inline constexpr double kFoot = 12 * kInch;

/// Metres in "mm", "feet" and so on.
std::optional<double> unit_spelled(std::string_view word);

/// The same, or a number of metres. Raises an error that names the flag.
double metres_in(std::string_view unit, const char* flag = "--plan-units");

/// What to give `--plan-units`: the unit within a few per cent of this, or else the number.
std::string nearest_unit(double metres);

/// "millimetres", or "units of 0.05 m".
std::string name_of_unit(double metres);

}  // namespace onplan
