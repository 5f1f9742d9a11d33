#include "plan/plan.h"

#include <fmt/core.h>

#include "core/file_kind.h"
#include "core/text.h"
#include "onplan/error.h"
#include "plan/dxf/dxf_plan.h"
#include "plan/folder_plan.h"
#include "plan/ifc/ifc_plan.h"
#include "plan/picture/picture_plan.h"
#include "plan/sheet/sheet_plan.h"

namespace onplan {
namespace {

void check_range(const char* flag, const std::optional<double>& value, double least, double most,
                 const char* remedy) {
  if (!value || (*value >= least && *value <= most)) return;
  throw InputError("", flag, fmt::format("{} is not between {} and {}", *value, least, most),
                   remedy);
}

// A flag that has no effect would let its user believe that it had.
void check_options(const std::filesystem::path& file, FileKind kind, const PlanOptions& options) {
  using enum FileKind;
  check_range("--plan-resolution", options.resolution, 1e-4, 1,
              "Give metres a pixel, such as 0.05");
  check_range("--plan-scale", options.scale, 0.1, 10'000, "Give 100 for 1:100");
  check_range("--sensor-height", options.sensor_height, -100, 1000, "Give metres above the floor");
  const bool is_sheet = kind == kPdf || kind == kSvg;
  const bool in_units = kind == kDxf || kind == kIfc;
  const auto refuse = [&](bool wrong, const char* flag, bool sets_scale) {
    if (!wrong) return;
    const char* const own = is_sheet   ? "Give --plan-scale"
                            : in_units ? "Give --plan-units"
                                       : "Give --plan-resolution";
    throw InputError(file, flag, "this does not apply to " + describe(kind),
                     sets_scale ? own : "Leave it out");
  };
  refuse(options.resolution && (is_sheet || in_units), "--plan-resolution", true);
  refuse(options.scale && !is_sheet, "--plan-scale", true);
  refuse(!options.units.empty() && !in_units, "--plan-units", true);
  refuse(options.page && kind != kPdf, "--page", false);
  refuse(!options.layers.empty() && (kind == kIfc || kind == kRosMap), "--layers", false);
}

Plan read_any_plan(const std::filesystem::path& file, FileKind kind, const PlanOptions& options,
                   Warnings& warnings) {
  switch (kind) {
    case FileKind::kIfc:
      return read_ifc_plan(file, options, warnings);
    case FileKind::kDxf:
      return read_dxf_plan(file, options, warnings);
    case FileKind::kPdf:
    case FileKind::kSvg:
      return read_sheet_plan(file, kind == FileKind::kSvg, options, warnings);
    case FileKind::kPicture:
      return read_picture_plan(file, options, warnings);
    case FileKind::kRosMap:
      return read_map_plan(file, options, warnings);
    default:
      throw InputError(file, "", "this is " + describe(kind) + ", not a plan",
                       "Give the plan first, and the capture second");
  }
}

[[noreturn]] void refuse_as_empty(const Plan& plan) {
  constexpr size_t kMostNamed = 12;
  const std::vector<Reading::Skipped>& skipped = plan.reading.skipped;
  std::string remedy = plan.form == PlanForm::kPicture
                           ? "Give a drawing with dark walls on a light floor"
                           : "Give a floor plan";
  for (size_t i = 0; i < std::min(plan.reading.layers.size(), kMostNamed); ++i) {
    remedy.append(i == 0 ? ", or choose --layers from " : ", ")
        .append(excerpt(plan.reading.layers[i].name));
  }
  throw InputError(plan.files.front(), "",
                   skipped.empty() ? "the plan shows no walls"
                                   : fmt::format("the plan shows no walls; skipped {}: {}",
                                                 skipped.front().what, skipped.front().why),
                   remedy);
}

}  // namespace

void Plan::rescale(double factor) {
  unit *= factor;
  for (Storey& storey : storeys) storey.rescale(factor);
}

Plan read_plan(const std::filesystem::path& file, const PlanOptions& options, Warnings& warnings) {
  std::error_code unreachable;  // Opening it then says why.
  if (std::filesystem::is_directory(file, unreachable))
    return read_folder_plan(file, options, warnings);
  const FileKind kind = identify(file);
  check_options(file, kind, options);
  Plan plan = read_any_plan(file, kind, options, warnings);
  if (plan.storeys.empty()) refuse_as_empty(plan);
  for (Storey& storey : plan.storeys)
    storey.grain = plan.form == PlanForm::kPicture ? plan.unit : 0;
  return plan;
}

}  // namespace onplan
