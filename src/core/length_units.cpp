#include "core/length_units.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

struct LengthUnit {
  double metres;
  std::string_view spellings;  // The first is the one that is printed.
};

constexpr std::array<LengthUnit, 7> kLengthUnits{{
    {0.001, "millimetres millimetre millimeters millimeter mm"},
    {0.01, "centimetres centimetre centimeters centimeter cm"},
    {0.1, "decimetres decimetre decimeters decimeter dm"},
    {1, "metres metre meters meter m"},
    {kInch, "inches inch in"},
    {kFoot, "feet foot usft ftus ft"},
    {3 * kFoot, "yards yard yd"},
}};

}  // namespace

std::optional<double> unit_spelled(std::string_view word) {
  for (const auto& [metres, spellings] : kLengthUnits) {
    if (std::ranges::count(split_words(spellings), word) > 0) return metres;
  }
  return std::nullopt;
}

double metres_in(std::string_view unit, const char* flag) {
  const std::string wanted = lower_case(trim(unit));
  if (const std::optional<double> metres = unit_spelled(wanted)) return *metres;
  const double number = parse_number(wanted).value_or(0);
  if (number >= 1e-6 && number <= 1000) return number;
  throw InputError("", flag, excerpt(unit) + " is not a unit",
                   "Give mm, cm, m, in, ft, or the metres in one unit");
}

std::string nearest_unit(double metres) {
  for (const LengthUnit& unit : kLengthUnits) {
    if (std::abs(metres / unit.metres - 1) < 0.04)
      return std::string(split_words(unit.spellings).back());
  }
  return fmt::format("{:.4g}", metres);
}

std::string name_of_unit(double metres) {
  for (const LengthUnit& unit : kLengthUnits) {
    if (std::abs(metres / unit.metres - 1) < 1e-4)
      return std::string(split_words(unit.spellings).front());
  }
  return fmt::format("units of {:.4g} m", metres);
}

}  // namespace onplan
