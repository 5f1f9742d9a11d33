#include "report/plan_folder.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/parallel.h"
#include "core/ros_map.h"
#include "core/table.h"
#include "plan/navigation_map.h"
#include "report/plan_preview.h"

namespace onplan {
namespace {

constexpr int kPlanFormat = 1;

Json corners_of(const Box2& box) {
  if (box.isEmpty()) return nullptr;
  return {rounded(box.min().x(), 4), rounded(box.min().y(), 4), rounded(box.max().x(), 4),
          rounded(box.max().y(), 4)};
}

// Storeys' names may hold anything, so their files go by number.
std::string file_name_of(size_t storey) { return fmt::format("storey-{}", storey + 1); }

Json storey_json(const Storey& storey, size_t index) {
  Json elements = Json::array();
  for (const Element& element : storey.elements) {
    elements.push_back({{"id", element.id},
                        {"name", element.name},
                        {"kind", name_of(element.kind)},
                        {"load_bearing", element.load_bearing},
                        {"glass", element.glass},
                        {"outline", to_json(element.outline)}});
  }
  Json rooms = Json::array();
  for (const Room& room : storey.rooms) {
    rooms.push_back({{"id", room.id},
                     {"name", room.name},
                     {"area", rounded(area_of(room.outline), 2)},
                     {"outline", to_json(room.outline)}});
  }
  return {{"name", storey.name},
          {"elevation", rounded(storey.elevation, 4)},
          {"cut_at", storey.cut_at ? Json(rounded(*storey.cut_at, 6)) : Json()},
          {"extent", corners_of(extent_of(storey))},
          {"map", file_name_of(index) + ".yaml"},
          {"preview", file_name_of(index) + ".png"},
          {"elements", elements},
          {"rooms", rooms}};
}

Json landmarks_json(const Plan& plan) {
  Json all = Json::array();
  for (const Storey& storey : plan.storeys) {
    for (const Landmark& mark : storey.landmarks) {
      all.push_back({{"id", mark.id},
                     {"kind", name_of(mark.kind)},
                     {"storey", storey.name},
                     {"x", rounded(mark.position.x(), 4)},
                     {"y", rounded(mark.position.y(), 4)},
                     {"normal", to_json(mark.normal, 4)},
                     {"width", rounded(mark.width, 3)},
                     {"height", mark.height > 0 ? Json(rounded(mark.height, 3)) : Json()},
                     {"name", mark.name}});
    }
  }
  return all;
}

std::string landmark_table(const Plan& plan) {
  std::string text = "id,kind,storey,x,y,normal_x,normal_y,width,height,name\n";
  for (const Storey& storey : plan.storeys) {
    for (const Landmark& mark : storey.landmarks) {
      text += fmt::format(
          "{},{},{},{:.3f},{:.3f},{:.4f},{:.4f},{:.3f},{},{}\n", csv_cell(mark.id),
          name_of(mark.kind), csv_cell(storey.name), mark.position.x(), mark.position.y(),
          rounded(mark.normal.x(), 4), rounded(mark.normal.y(), 4), mark.width,
          mark.height > 0 ? fmt::format("{:.3f}", mark.height) : "", csv_cell(mark.name));
    }
  }
  return text;
}

}  // namespace

Box2 extent_of(const Storey& storey) {
  Box2 walls;
  Box2 others;
  for (const Element& element : storey.elements)
    (element.is_wall() ? walls : others).extend(bounds_of(element.outline));
  return walls.isEmpty() ? others : walls;
}

Box2 extent_of(const Plan& plan) {
  Box2 extent;
  for (const Element& element : plan.model) {
    if (element.kind != ElementKind::kWall) continue;
    for (const Vec3& corner : element.body.corners()) extent.extend(corner.head<2>());
  }
  if (!extent.isEmpty()) return extent;
  for (const Storey& storey : plan.storeys) extent.extend(extent_of(storey));
  return extent;
}

Json plan_json(const Plan& plan, const Warnings& warnings) {
  Json json{{"format", kPlanFormat},
            {"file", plan.files.front().filename()},
            {"kind", plan.reading.format},
            {"unit", plan.unit},
            {"scale_known", plan.metric},
            {"extent", corners_of(extent_of(plan))},
            {"warnings", warnings},
            {"layers", Json::array()},
            {"skipped", Json::array()},
            {"map_conversion", nullptr},
            {"landmarks", landmarks_json(plan)}};
  for (const auto& [name, length, used] : plan.reading.layers)
    json["layers"].push_back({{"name", name}, {"length", rounded(length, 1)}, {"used", used}});
  for (const auto& [what, why, minor] : plan.reading.skipped)
    json["skipped"].push_back({{"what", what}, {"why", why}});
  if (const auto& map = plan.map_conversion) {
    json["map_conversion"] = {{"system", map->system},
                              {"origin", {map->origin.x(), map->origin.y(), map->origin.z()}},
                              {"angle_deg", degrees(map->angle)},
                              {"scale", map->scale}};
  }
  for (size_t i = 0; i < plan.storeys.size(); ++i)
    json["storeys"].push_back(storey_json(plan.storeys[i], i));
  return json;
}

void write_plan(const Plan& plan, const Warnings& warnings, double resolution,
                OutputFolder& folder) {
  std::vector<Box2> sheets;
  sheets.reserve(plan.storeys.size());
  for (const Storey& storey : plan.storeys) sheets.push_back(sheet_for(storey, plan, resolution));
  std::vector<std::string> previews(plan.storeys.size());
  parallel_for(previews.size(),
               [&](size_t i) { previews[i] = plan_preview(plan.storeys[i], sheets[i]); });
  const std::string_view mark = std::ranges::any_of(plan.files, is_tidied) ? kTidiedMark : "";
  for (size_t i = 0; i < plan.storeys.size(); ++i) {
    write_ros_map(navigation_map(plan.storeys[i], sheets[i], resolution), folder, file_name_of(i),
                  mark);
    folder.add(file_name_of(i) + ".png", std::move(previews[i]));
  }
  for (size_t i = plan.storeys.size(); folder.holds(file_name_of(i) + ".yaml"); ++i) {
    for (const char* ending : {".yaml", ".pgm", ".png"}) folder.retire(file_name_of(i) + ending);
  }
  folder.add("landmarks.csv", landmark_table(plan));
  folder.add("plan.json", dump(plan_json(plan, warnings), -1));
  folder.commit();
}

}  // namespace onplan
