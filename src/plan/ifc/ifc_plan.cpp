#include "plan/ifc/ifc_plan.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/bytes.h"
#include "core/files.h"
#include "core/length_units.h"
#include "core/text.h"
#include "core/zip.h"
#include "onplan/error.h"
#include "plan/ifc/storey_cuts.h"

namespace onplan::ifc {
namespace {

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

std::string model_text(const std::filesystem::path& file) {
  std::string bytes = read_file(file, 2) == "PK" ? unzip_member(file, ".ifc") : read_file(file);
  return is_wide_text(bytes) ? decode_text(bytes) : std::move(bytes);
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
  for (const Product& product : products) {
    if (!product.element.body.empty()) plan.model.push_back(product.element);
  }
  plan.storeys = cut_storeys(products, levels, options);
  check_cut(plan, options.sensor_height);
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
