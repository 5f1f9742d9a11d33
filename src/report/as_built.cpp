#include "report/as_built.h"

#include <fmt/core.h>

#include "core/bytes.h"
#include "core/map_projection.h"
#include "core/text.h"
#include "report/deviations.h"
#include "report/dxf_writer.h"

namespace onplan {
namespace {

std::string layer_name(std::string name) {
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::toupper(c); });
  return name;
}

// Each corner takes the next of the places.
Json geometry_of(const std::vector<Region>& parts, Polyline::const_iterator& place) {
  Json polygons = Json::array();
  for (const Region& part : parts) {
    Json& rings = polygons.emplace_back(Json::array());
    for (const Polyline& ring : part) {
      Json& corners = rings.emplace_back(Json::array());
      for (size_t i = 0; i < ring.size(); ++i) corners.push_back(to_json(*place++, 9));
      corners.push_back(Json(corners.front()));
    }
  }
  return {{"type", "MultiPolygon"}, {"coordinates", polygons}};
}

}  // namespace

std::string as_built_dxf(const Storey& storey, const Inspection& inspection) {
  constexpr std::array kColours{3, 30, 1, 6, 8};  // AutoCAD's, for each condition.
  DxfWriter dxf(storey.elevation);
  for (const Deviation& deviation : inspection.deviations) {
    const std::string_view condition = name_of(deviation.condition);
    // With no kind in its name, what is missing is not read back as a wall.
    const std::string layer = deviation.condition == Condition::kMissing
                                  ? std::string(condition)
                                  : fmt::format("{}-{}", name_of(deviation.kind), condition);
    dxf.add_outline(layer_name(layer), kColours.at(static_cast<size_t>(deviation.condition)),
                    deviation.outline());
    if (deviation.condition == Condition::kMoved) dxf.add_outline("PLANNED", 9, deviation.planned);
    if (deviation.is_flagged())
      dxf.add_note(deviation.box.pose.translation() + Vec2(0.3, 0.3), headline_of(deviation));
  }
  for (const Element& element : storey.elements) {
    if (element.is_obstacle() && !element.is_wall_or_column())
      dxf.add_outline(layer_name(std::string(name_of(element.kind))), 9, element.outline);
  }
  return dxf.finish();
}

std::optional<std::string> as_built_geojson(const Findings& findings, Warnings& warnings) {
  const std::optional<MapConversion>& conversion = findings.plan.map_conversion;
  if (!conversion) return std::nullopt;
  const Similarity2 map_from_plan{{conversion->origin.head<2>(), conversion->angle},
                                  conversion->scale};
  Json features = Json::array();
  std::vector<std::vector<Region>> shapes;
  Polyline corners;
  findings.for_each_deviation([&](const Storey& storey, const Deviation& deviation) {
    Json properties = to_json(deviation);
    for (const char* key :
         {"planned", "built", "middle", "angle_deg", "size", "direction", "lean_direction"})
      properties.erase(key);
    properties["storey"] = storey.name;
    features.push_back({{"type", "Feature"}, {"properties", properties}});
    for (const Region& part : shapes.emplace_back(parts_of(deviation.outline()))) {
      for (const Segment& edge : edges_of(part)) corners.push_back(map_from_plan * edge.from);
    }
  });
  constexpr double kUnsetWithin = 1000;  // Metres. Exporters write (0, 0) where nothing was set.
  if (corners.empty() || corners.front().norm() < kUnsetWithin) return std::nullopt;
  try {
    const Polyline places = to_longitude_latitude(conversion->system, corners);
    auto place = places.begin();
    for (size_t i = 0; i < shapes.size(); ++i)
      features[i]["geometry"] = geometry_of(shapes[i], place);
  } catch (const Malformed& fault) {
    warnings.push_back(fmt::format("The model is placed in {}, but no GeoJSON is written: {}.",
                                   excerpt(conversion->system), fault.what()));
    return std::nullopt;
  }
  return dump({{"type", "FeatureCollection"}, {"features", features}}, -1);
}

}  // namespace onplan
