#include "plan/ifc/ifc_plan.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/bytes.h"
#include "core/files.h"
#include "core/parallel.h"
#include "core/zip.h"
#include "onplan/error.h"
#include "plan/ifc/levels.h"
#include "plan/length_units.h"
#include "plan/vocabulary.h"

namespace onplan::ifc {
namespace {

using enum ElementKind;

std::optional<MapConversion> read_map_conversion(const StepFile& file, const Units& units) {
  std::span<const Id> ids = file.ids_of("MAPCONVERSION");
  if (ids.empty()) ids = file.ids_of("MAPCONVERSIONSCALED");
  if (ids.empty()) return std::nullopt;
  const Entity given = file.entity(ids.front());
  const Entity system = given[1].entity();
  const double map_unit =
      system.is("PROJECTEDCRS") && system[6] ? size_of_unit(system[6].entity()) : units.metres;
  // Scale should also turn the model's unit into the map's, but many files leave that out.
  const double stated = given[7].number_or(1);
  const double with_units = stated * map_unit / units.metres;
  return MapConversion{system[0].text(),
                       map_unit * Vec3(given[2].number(), given[3].number(), given[4].number_or(0)),
                       std::atan2(given[6].number_or(0), given[5].number_or(1)),
                       std::abs(with_units - 1) < std::abs(stated - 1) ? with_units : stated};
}

// The model's own filing is followed unless the thing stands on quite another floor.
size_t storey_of(const Product& product, const std::vector<Level>& levels) {
  constexpr double kBelowFloor = 0.6;  // Metres: structural levels lie under the finished floor.
  constexpr double kAboveFloor = 2;
  const Solid& body = product.element.body.empty() ? product.opening : product.element.body;
  const double foot = body.empty() ? product.placement.translation().z() : body.bounds().min().z();
  const auto filed = std::ranges::find(levels, product.storey, &Level::id);
  if (product.storey && filed != levels.end() && foot > filed->elevation - kBelowFloor &&
      foot < filed->elevation + kAboveFloor) {
    return filed - levels.begin();
  }
  const auto above = std::ranges::upper_bound(levels, foot + kBelowFloor, {}, &Level::elevation);
  return std::max<std::ptrdiff_t>(above - levels.begin() - 1, 0);
}

// A robot meets a lift at its door. A shaft that has none faces nowhere in particular.
void add_lift(Landmark lift, const Region& shaft, Storey& storey) {
  constexpr double kWall = 0.6;  // Metres from the shaft to its door.
  const Box2 box = bounds_of(shaft);
  const auto is_near = [&](const Landmark& other) {
    return box.exteriorDistance(other.position) < kWall;
  };
  const auto distance_to_door = [&](const Landmark& other) {
    return other.kind == kDoor ? box.exteriorDistance(other.position)
                               : std::numeric_limits<double>::infinity();
  };
  if (std::ranges::any_of(storey.landmarks, [&](const Landmark& other) {
        return other.kind == kLift && is_near(other);
      }))
    return;
  const auto door = std::ranges::min_element(storey.landmarks, {}, distance_to_door);
  if (door != storey.landmarks.end() && distance_to_door(*door) < kWall) {
    const double outwards = std::copysign(1, door->normal.dot(door->position - box.center()));
    lift = {lift.id,     lift.name,   kLift, door->position, outwards * door->normal,
            door->width, door->height};
  }
  storey.landmarks.push_back(std::move(lift));
}

// A door is modelled shut, ajar or not at all. What divides two rooms is its doorway.
Region doorway_of(const Product& door, const Landmark& landmark, double height) {
  constexpr double kLeaf = 0.1;  // Metres.
  Region opening = door.opening.cut(height);
  if (!opening.empty() && rectangle_round(opening.front()).size.y() < 0.8) return opening;
  if (opening.empty() && door.element.body.cut(height).empty()) return {};
  return {Rectangle{{landmark.position, angle_of(landmark.normal)}, {kLeaf, landmark.width + kLeaf}}
              .ring()};
}

struct Placed {
  const Product& product;
  size_t storey;
  std::optional<Landmark> landmark;
};

void add_lifts(const std::vector<Placed>& all, double height, Storey& storey) {
  for (const Placed& placed : all) {
    const Element& element = placed.product.element;
    const Box3 box = element.body.bounds();
    if (element.kind != kLift || !placed.landmark || height < box.min().z() ||
        height > box.max().z())
      continue;
    add_lift(*placed.landmark, {{box.min().head<2>(), box.max().head<2>()}}, storey);
  }
  for (const Room& room : storey.rooms) {
    constexpr double kLargestShaft = 10;  // Square metres. More is the lift's lobby.
    if (!speaks_of(room.name, Subject::kLift) || area_of(room.outline) > kLargestShaft) continue;
    const Rectangle shaft = rectangle_round(room.outline.front());
    add_lift({room.id, room.name, kLift, shaft.pose.translation(), shaft.pose.rotate({0, 1}),
              shaft.size.x()},
             room.outline, storey);
  }
}

// Some storeys are levelled on their foundations, or on a garage some steps down.
double floor_height(const std::vector<Placed>& all, size_t index, double elevation) {
  constexpr double kBuildUp = 0.25;  // Metres.
  constexpr double kHighest = 1;
  std::vector<double> sills;
  for (const Placed& placed : all) {
    const Element& element = placed.product.element;
    if (element.kind != kDoor || placed.storey != index || element.body.empty()) continue;
    if (const double sill = element.body.bounds().min().z(); sill < elevation + kHighest)
      sills.push_back(sill);
  }
  std::ranges::sort(sills);
  return sills.size() >= 3 && sills[sills.size() / 2] > elevation + kBuildUp
             ? sills[sills.size() / 2]
             : elevation;
}

Region hazards_of(const std::vector<Placed>& all, const Region& slabs, double floor_at,
                  double height) {
  constexpr double kStep = 0.1;  // Metres between cuts: less than a riser.
  Region holes;
  for (Polyline ring : slabs) {
    std::ranges::reverse(ring);
    if (area_of(ring) > 0) holes.push_back(std::move(ring));
  }
  Region hazards = subtracted(holes, slabs);
  for (const Placed& placed : all) {
    if (placed.product.element.kind != kStair) continue;
    for (int i = 1; i <= 20 && floor_at + i * kStep < height; ++i)
      append(hazards, placed.product.element.body.cut(floor_at + i * kStep));
  }
  return enclosed_by(hazards);
}

// All that the plane meets counts, wherever the model files it.
Storey cut_storey(const std::vector<Placed>& all, size_t index, const Level& level,
                  const PlanOptions& options) {
  constexpr double kOffTheEdge = 1.3e-4;  // Metres: sills and treads lie at round heights.
  constexpr double kFloorDepth = 0.5;
  const double floor_at =
      options.find_floor ? floor_height(all, index, level.elevation) : level.elevation;
  const double height = floor_at + options.sensor_height + kOffTheEdge;
  Storey storey{level.name, level.elevation, floor_at + options.sensor_height};
  Region floor;
  Region slabs;
  for (const auto& [product, home, landmark] : all) {
    const Element& element = product.element;
    const Box3 box = element.body.bounds();
    if (element.kind == kSlab) {
      if (std::abs(box.max().z() - floor_at) < kFloorDepth)
        append(slabs, element.body.cut(box.max().z() - 0.01));
      continue;
    }
    Region outline = element.kind == kDoor && landmark ? doorway_of(product, *landmark, height)
                                                       : element.body.cut(height);
    if (element.kind == kSpace && outline.empty() && home == index)
      outline = element.body.cut(box.min().z() + 0.01);
    if (landmark && element.kind != kLift &&
        (element.kind == kColumn ? !outline.empty() : home == index))
      storey.landmarks.push_back(*landmark);
    if (outline.empty()) continue;
    if (element.kind == kSpace) {
      append(floor, outline);
      storey.rooms.push_back({element.id, element.name, std::move(outline)});
    } else {
      storey.elements.push_back(element);
      storey.elements.back().outline = std::move(outline);
    }
  }
  add_lifts(all, height, storey);
  storey.hazards = hazards_of(all, slabs, floor_at, height);
  append(floor, slabs);
  complete_storey(storey, floor);
  return storey;
}

// Modellers keep several levels for one floor: the top of the slab, the finish, a sill.
void mark_duplicates(std::vector<Storey>& storeys) {
  constexpr double kSameFloor = 1.5;  // Metres.
  const auto lies_on = [](const Storey& part, const Storey& whole) {
    const Surface& faces = part.faces.points();
    return 10 * std::ranges::count_if(faces,
                                      [&](const SurfacePoint& face) {
                                        return whole.faces.nearest(face, 0.05) != nullptr;
                                      }) >=
           9 * std::ssize(faces);
  };
  for (size_t i = 0; i < storeys.size(); ++i) {
    for (size_t k = i + 1;
         k < storeys.size() && storeys[k].elevation < storeys[i].elevation + kSameFloor; ++k) {
      if (storeys[i].is_duplicate || storeys[k].is_duplicate || !lies_on(storeys[i], storeys[k]) ||
          !lies_on(storeys[k], storeys[i]))
        continue;
      storeys[storeys[k].landmarks.size() > storeys[i].landmarks.size() ? i : k].is_duplicate =
          true;
    }
  }
}

std::string model_text(const std::filesystem::path& file) {
  if (read_file(file, 2) != "PK") return read_file(file);
  return unzip_member(file, ".ifc");
}

Units choose_units(const StepFile& file, const PlanOptions& options, Plan& plan,
                   Warnings& warnings) {
  Units units = read_units(file);
  if (!options.units.empty()) units.metres = metres_in(options.units);
  if (!units.stated && options.units.empty())
    warnings.emplace_back(
        "The model states no unit of length, so metres are taken; --plan-units sets another.");
  plan.unit = units.metres;
  plan.reading.scale = fmt::format(
      "{}, {}", name_of_unit(units.metres),
      options.units.empty() ? units.stated ? "as the file says" : "assumed" : "as given");
  return units;
}

void check_cut(const Plan& plan, double sensor_height) {
  if (std::ranges::any_of(plan.storeys,
                          [](const Storey& storey) { return !storey.faces.points().empty(); }))
    return;
  const std::string heights = heights_with_walls(plan.model);
  if (heights.empty()) {
    const auto& skipped = plan.reading.skipped;
    throw InputError(plan.files.front(), "",
                     skipped.empty() ? "the model has no walls or columns"
                                     : fmt::format("no wall or column could be read; of {}, {}",
                                                   skipped.front().what, skipped.front().why),
                     "Give the architect's or the structural model, exported with its geometry");
  }
  Box3 whole;
  for (const Element& element : plan.model) whole.extend(element.body.bounds());
  if (whole.sizes().maxCoeff() < 1) {
    throw InputError(
        plan.files.front(), "",
        fmt::format("in {}, the whole model is under a metre across", name_of_unit(plan.unit)),
        "Give its true unit with --plan-units");
  }
  std::vector<std::string> floors;
  floors.reserve(plan.storeys.size());
  for (const Storey& storey : plan.storeys)
    floors.push_back(fmt::format("{:.2f}", storey.elevation));
  throw InputError(
      plan.files.front(), "",
      fmt::format(
          "a cut {} m above the storeys, which lie at {} m, meets no wall; there are walls from {}",
          sensor_height, fmt::join(floors, ", "), heights),
      "Give a --sensor-height that reaches them");
}

Plan read_model(const std::filesystem::path& path, const PlanOptions& options, Warnings& warnings) {
  Plan plan{.files = {path}, .form = PlanForm::kModel};
  std::vector<Product> products;
  std::vector<Level> levels;
  {
    const StepFile file(path, model_text(path));
    if (!file.schema().starts_with("IFC")) {
      throw InputError(path, "FILE_SCHEMA", "this is a STEP file, but not an IFC model",
                       "Export the building as IFC");
    }
    plan.reading.format = file.schema();
    const Units units = choose_units(file, options, plan, warnings);
    try {
      plan.map_conversion = read_map_conversion(file, units);
    } catch (const Malformed& error) {
      plan.reading.skipped.push_back({"the map conversion", error.what(), true});
    }
    products = read_products(file, units, plan.reading.skipped);
    levels = read_levels(file, units, products, warnings);
  }
  std::vector<Placed> placed;
  for (const Product& product : products) {
    if (!product.element.body.empty()) plan.model.push_back(product.element);
    placed.push_back({product, storey_of(product, levels)});
  }
  parallel_for(placed.size(), [&](size_t i) { placed[i].landmark = landmark_of(products[i]); });
  plan.storeys.resize(levels.size());
  parallel_for(levels.size(),
               [&](size_t i) { plan.storeys[i] = cut_storey(placed, i, levels[i], options); });
  check_cut(plan, options.sensor_height);
  mark_duplicates(plan.storeys);
  return plan;
}

}  // namespace
}  // namespace onplan::ifc

namespace onplan {

Plan read_ifc_plan(const std::filesystem::path& file, const PlanOptions& options,
                   Warnings& warnings) {
  try {
    return ifc::read_model(file, options, warnings);
  } catch (const Malformed& error) {
    throw InputError(file, "", error.what(), "Export the model again");
  }
}

}  // namespace onplan
