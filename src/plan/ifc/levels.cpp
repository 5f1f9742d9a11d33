#include "plan/ifc/levels.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/bytes.h"

namespace onplan::ifc {
namespace {

bool stands(const Element& element) { return element.is_wall_or_column() && !element.body.empty(); }

// Where the walls start, by ascending height, each with its length.
std::vector<std::pair<double, double>> wall_feet(const std::vector<Product>& products,
                                                 const std::optional<Id>& storey) {
  std::vector<std::pair<double, double>> feet;
  for (const Product& product : products) {
    if (!stands(product.element) || (storey && product.storey != storey)) continue;
    const Box3 box = product.element.body.bounds();
    feet.emplace_back(box.min().z(), box.sizes().head<2>().norm());
  }
  std::ranges::sort(feet);
  return feet;
}

std::vector<Level> levels_from_walls(const std::vector<Product>& products) {
  constexpr double kLowestStorey = 2;  // Metres.
  constexpr double kSameFloor = 0.15;
  constexpr double kLeastShare = 0.2;  // Of the walls on the fullest floor.
  std::vector<std::pair<double, double>> floors;
  for (const auto& [height, length] : wall_feet(products, {})) {
    if (floors.empty() || height > floors.back().first + kSameFloor) floors.emplace_back(height, 0);
    floors.back().second += length;
  }
  std::ranges::stable_sort(floors, std::greater(), &std::pair<double, double>::second);
  std::vector<Level> levels;
  for (const auto& floor : floors) {
    const auto is_near = [&](const Level& level) {
      return std::abs(level.elevation - floor.first) < kLowestStorey;
    };
    if (floor.second < kLeastShare * floors.front().second || std::ranges::any_of(levels, is_near))
      continue;
    levels.push_back({{},
                      fmt::format("Level {:+.2f}", std::abs(floor.first) < 0.005 ? 0 : floor.first),
                      floor.first});
  }
  return levels;
}

Level read_level(const StepFile& file, const Entity& storey, const Units& units,
                 const std::vector<Product>& products, Warnings& warnings) {
  Level level{storey.id(), storey[2].text().empty() ? storey[7].text() : storey[2].text()};
  const double stated = units.metres * storey[9].number_or(0);
  level.elevation =
      storey[5] ? units.metres * read_object_placement(storey[5], Trail(file)).translation().z()
                : stated;
  // The placement is what moves the geometry. Only some exporters leave it at 0 and lift the walls.
  constexpr double kClearlyOff = 1.5;  // Metres.
  if (!storey[9] || std::abs(stated - level.elevation) < kClearlyOff) return level;
  const auto feet = wall_feet(products, storey.id());
  if (feet.empty()) return level;
  const double usual = feet[feet.size() / 2].first;
  if (std::abs(usual - level.elevation) > kClearlyOff &&
      std::abs(usual - stated) < kClearlyOff / 3) {
    warnings.push_back(
        fmt::format("Storey '{}' is placed at {:.2f} m, but its walls stand at its Elevation of "
                    "{:.2f} m, which is used.",
                    level.name, level.elevation, stated));
    level.elevation = stated;
  }
  return level;
}

}  // namespace

std::vector<Level> read_levels(const StepFile& file, const Units& units,
                               const std::vector<Product>& products, Warnings& warnings) {
  constexpr size_t kMostStoreys = 1000;
  const std::span<const Id> ids = file.ids_of("BUILDINGSTOREY");
  if (ids.size() > kMostStoreys)
    Trail(file).refuse(file.entity(ids.back()), "the model has more than 1000 storeys");
  std::vector<Level> levels;
  for (const Id id : ids)
    levels.push_back(read_level(file, file.entity(id), units, products, warnings));
  if (levels.empty()) {
    levels = levels_from_walls(products);
    if (!levels.empty())
      warnings.emplace_back("The model has no storeys, so they are taken where its walls start.");
  }
  std::ranges::stable_sort(levels, {}, &Level::elevation);

  // Users and output files tell storeys by name.
  for (auto level = levels.begin(); level != levels.end(); ++level) {
    const std::string given = level->name.empty() ? "Storey" : level->name;
    level->name = given;
    for (int copy = 2; std::ranges::find(levels.begin(), level, level->name, &Level::name) != level;
         ++copy) {
      level->name = fmt::format("{} ({})", given, copy);
    }
  }
  return levels;
}

std::string heights_with_walls(const std::vector<Element>& model) {
  std::vector<std::pair<double, double>> spans;
  for (const Element& element : model) {
    if (stands(element))
      spans.emplace_back(element.body.bounds().min().z(), element.body.bounds().max().z());
  }
  std::ranges::sort(spans);
  std::vector<std::string> texts;
  for (size_t i = 0; i < spans.size();) {
    auto [low, high] = spans[i];
    for (; i < spans.size() && spans[i].first <= high + 0.01; ++i)
      high = std::max(high, spans[i].second);
    texts.push_back(fmt::format("{:.2f} to {:.2f} m", low + 0.0, high));
  }
  return fmt::format("{}", fmt::join(texts, ", "));
}

}  // namespace onplan::ifc
