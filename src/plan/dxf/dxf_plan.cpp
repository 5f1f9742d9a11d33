#include "plan/dxf/dxf_plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/length_units.h"
#include "onplan/error.h"
#include "plan/drawing/interpret.h"
#include "plan/drawing/scale.h"
#include "plan/dxf/model_space.h"

namespace onplan {
namespace {

std::optional<double> stated_unit(const dxf::RecordFile& file) {
  static const std::map<double, double> kByCode{
      {1, kInch}, {2, kFoot},      {4, 1e-3}, {5, 1e-2},
      {6, 1},     {10, 3 * kFoot}, {14, 0.1}, {21, 1200.0 / 3937}};
  const auto found = kByCode.find(file.header("$INSUNITS").number);
  return found == kByCode.end() ? std::nullopt : std::optional(found->second);
}

void choose_unit(const Gauges& gauges, const std::optional<double>& stated, Plan& plan,
                 Warnings& warnings) {
  // Half of all headers are wrong, and then they say what a new drawing starts with.
  const double trust = stated == 1e-3 || stated == kInch ? 1 : 2.5;
  const auto likelihood = [&](double unit) {
    return gauges.likelihood(unit) + (unit == stated ? trust : 0) - (unit == kFoot ? 1 : 0);
  };
  std::vector<double> units{1e-3, 1e-2, 1, kInch, kFoot};
  if (stated && std::ranges::count(units, *stated) == 0) units.push_back(*stated);
  std::ranges::stable_sort(units, std::greater(), likelihood);
  plan.unit = units[0];
  const std::string name = name_of_unit(plan.unit);
  plan.reading.scale = fmt::format(
      "{}, {}", name, plan.unit == stated ? "as the file says" : "judged from the sizes");
  const auto is_odd = [&](double door) { return door * plan.unit < 0.5 || door * plan.unit > 1.3; };
  if (gauges.doors.size() >= 3 &&
      4 * std::ranges::count_if(gauges.doors, is_odd) > 3 * std::ssize(gauges.doors)) {
    warnings.push_back(
        fmt::format("The drawing is taken to be in {}, but its doors fit units of about {:.3g} m "
                    "better; it may be drawn to a paper scale. --plan-units takes that number too.",
                    name, gauges.likeliest()));
  } else if (stated && plan.unit != stated) {
    warnings.push_back(
        fmt::format("The drawing says that it is in {}, but its sizes fit {}, which are used. "
                    "--plan-units sets the unit.",
                    name_of_unit(*stated), name));
  } else if (!stated && likelihood(units[0]) - likelihood(units[1]) < 1) {
    warnings.push_back(
        fmt::format("The drawing states no unit. It is taken as {}, but {} fit nearly as well; "
                    "check its size. --plan-units sets the unit.",
                    name, name_of_unit(units[1])));
  }
}

}  // namespace

Plan read_dxf_plan(const std::filesystem::path& file, const PlanOptions& options,
                   Warnings& warnings) {
  Plan plan{.files = {file}, .form = PlanForm::kCad};
  Drawing drawing;
  std::optional<double> stated;
  {
    const dxf::RecordFile records(file);
    plan.reading.format = fmt::format("{}DXF {}", records.is_binary() ? "binary " : "",
                                      records.decode(records.header("$ACADVER").text));
    drawing = dxf::draw_model_space(records, plan.reading.skipped);
    stated = stated_unit(records);
    if (std::ranges::count(records.records(), "SPATIAL_FILTER", &dxf::Record::type) > 0)
      warnings.emplace_back(
          "Blocks that are clipped (XCLIP) are drawn whole. If that shows walls that should be "
          "hidden, explode and trim those blocks.");
  }
  remove_tangles(drawing, plan.reading);
  if (!options.units.empty()) {
    plan.unit = metres_in(options.units);
    plan.reading.scale = name_of_unit(plan.unit) + ", as given";
  } else if (const Gauges gauges(drawing); gauges.size > 0) {
    choose_unit(gauges, stated, plan, warnings);
  }
  drawing.rescale(plan.unit);
  interpret(std::move(drawing), options.layers, plan);
  return plan;
}

}  // namespace onplan
