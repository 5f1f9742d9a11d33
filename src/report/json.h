// JSON as onplan writes it: keys in the order given, and no failure on a stray byte in a name.
#pragma once

#include <cmath>
#include <nlohmann/json.hpp>

namespace onplan {

using Json = nlohmann::ordered_json;

inline double rounded(double value, int decimals) {
  const double unit = std::pow(10.0, decimals);
  return std::round(value * unit) / unit + 0.0;  // The sum turns -0 into 0.
}

inline std::string dump(const Json& json, int indent = 2) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace onplan
