#include "plan_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "console.h"
#include "report/plan_folder.h"

namespace onplan {
namespace {

constexpr size_t kMostListed = 12;

std::string contents_of(const Storey& storey) {
  if (storey.faces.points().empty()) return "no walls at the sensor's height";
  std::vector<std::string> parts;
  const auto add = [&](std::ptrdiff_t count, std::string_view thing) {
    if (count > 0) parts.push_back(counted(count, thing));
  };
  using enum ElementKind;
  add(std::ranges::count_if(storey.elements, &Element::is_wall), "wall");
  add(std::ranges::count(storey.elements, kWindow, &Element::kind), "window");
  for (const ElementKind kind : {kColumn, kDoor, kStair, kLift})
    add(std::ranges::count(storey.landmarks, kind, &Landmark::kind), name_of(kind));
  add(std::ssize(storey.rooms), "room");
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string layers_text(const Reading& reading, bool used) {
  std::vector<std::string> names;
  for (const Reading::Layer& layer : reading.layers) {
    if (layer.used == used) names.push_back(layer.name);
  }
  if (names.empty()) return "";
  const size_t more = names.size() - std::min(names.size(), kMostListed);
  names.resize(names.size() - more);
  return fmt::format("Layers {}: {}{}\n", used ? "used" : "not used", fmt::join(names, ", "),
                     more > 0 ? fmt::format(" and {} more", more) : "");
}

}  // namespace

std::string plan_text(const Plan& plan) {
  const Vec2 size = extent_of(plan).sizes();
  std::string text =
      fmt::format("{}, {}{:.1f} x {:.1f} m\nScale: {}\n", plan.reading.format,
                  plan.metric ? "" : "about ", size.x(), size.y(), plan.reading.scale);
  for (const Storey& storey : plan.storeys) {
    const std::string height = plan.form == PlanForm::kModel
                                   ? fmt::format(" at {:.2f} m", rounded(storey.elevation, 2))
                                   : "";
    text += fmt::format("  {}{}: {}\n", storey.name, height, contents_of(storey));
  }
  if (const auto& map = plan.map_conversion) {
    text +=
        fmt::format("On the map{}{} at {:.1f} m east, {:.1f} m north\n",
                    map->system.empty() ? "" : " ", map->system, map->origin.x(), map->origin.y());
  }
  text += layers_text(plan.reading, true) + layers_text(plan.reading, false);
  const std::vector<Reading::Skipped>& skipped = plan.reading.skipped;
  for (size_t i = 0; i < std::min(skipped.size(), kMostListed); ++i)
    text += fmt::format("Skipped {}: {}\n", skipped[i].what, skipped[i].why);
  if (skipped.size() > kMostListed)
    text += fmt::format("Skipped {} more; --json lists them all\n", skipped.size() - kMostListed);
  return text;
}

}  // namespace onplan
