// JSON as onplan writes it: keys in the order given, and no failure on a stray byte in a name.
#pragma once

#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>

#include "core/region.h"

namespace onplan {

using Json = nlohmann::ordered_json;

inline double rounded(double value, int decimals) {
  const double unit = std::pow(10.0, decimals);
  return std::round(value * unit) / unit + 0.0;  // The sum turns -0 into 0.
}

inline Json to_json(const Vec2& point, int decimals) {
  return {rounded(point.x(), decimals), rounded(point.y(), decimals)};
}

inline Json to_json(const std::optional<double>& value, int decimals) {
  return value ? Json(rounded(*value, decimals)) : Json();
}

/// Rings of `[x, y]`, counted from `origin`.
inline Json to_json(const Region& region, const Vec2& origin = {0, 0}) {
  Json rings = Json::array();
  for (const Polyline& ring : region) {
    Json& points = rings.emplace_back(Json::array());
    for (const Vec2& point : ring) points.push_back(to_json(Vec2(point - origin), 4));
  }
  return rings;
}

inline std::string dump(const Json& json, int indent = 2) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace onplan
