#include "plan/folder_plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <regex>

#include "core/file_kind.h"
#include "core/picture.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

// As a ROS map does, and notes or a camera's calibration do not.
bool names_a_picture(const fs::path& yaml) {
  return std::regex_search(read_text(yaml), std::regex(R"(\bimage["']?\s*:)"));
}

// Most of a drawing is white paper. No camera sees a site so.
bool is_line_drawing(const fs::path& file) {
  std::array<size_t, 16> counts{};
  const Picture picture = read_picture(file);
  for (const std::uint8_t grey : picture.grey.cells()) ++counts.at(grey / counts.size());
  return 10 * counts.back() > 6 * picture.grey.cells().size();
}

// A drawing that is broken must not pass for a stray file, so they are told by their names.
std::vector<fs::path> drawings_in(const fs::path& folder) {
  constexpr std::array kEndings{".dxf", ".dwg",  ".pdf", ".svg", ".png",    ".jpg", ".jpeg",
                                ".tif", ".tiff", ".pgm", ".ifc", ".ifczip", ".rvt"};
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const fs::path& file = entry.path();
    const std::string ending = lower_case(file.extension().string());
    if (entry.is_directory() || file.filename().string().starts_with('.')) continue;
    if (ending == ".yaml" || ending == ".yml" ? names_a_picture(file)
                                              : std::ranges::count(kEndings, ending) > 0)
      files.push_back(file);
  }
  // Floor 2 comes before floor 10.
  std::ranges::sort(files, [](const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return files;
}

PlanOptions options_for(FileKind kind, PlanOptions options) {
  using enum FileKind;
  if (kind != kPicture && kind != kRosMap) options.resolution.reset();
  if (kind != kPdf && kind != kSvg) options.scale.reset();
  if (kind != kDxf) options.units.clear();
  if (kind != kPdf) options.page.reset();
  if (kind == kRosMap) options.layers.clear();
  return options;
}

// A flag that has no effect would let its user believe that it had.
void refuse_idle_options(const fs::path& folder, std::span<const fs::path> files,
                         const PlanOptions& options) {
  const auto check = [&](auto field, const char* flag) {
    const auto takes_it = [&](const fs::path& file) {
      return options_for(identify(file), options).*field == options.*field;
    };
    if (std::ranges::none_of(files, takes_it))
      throw InputError(folder, flag, "this applies to none of the drawings", "Leave it out");
  };
  check(&PlanOptions::resolution, "--plan-resolution");
  check(&PlanOptions::scale, "--plan-scale");
  check(&PlanOptions::units, "--plan-units");
  check(&PlanOptions::page, "--page");
  check(&PlanOptions::layers, "--layers");
}

std::vector<Plan> read_each(std::vector<fs::path> files, const PlanOptions& options,
                            Warnings& warnings) {
  // A ROS map's picture is no storey of its own, so the maps are read first.
  std::vector<Plan> plans(files.size());
  for (const bool maps : {true, false}) {
    for (size_t i = 0; i < files.size(); ++i) {
      const FileKind kind = identify(files[i]);
      const auto is_its_map = [&](const Plan& plan) {
        return plan.files.size() > 1 && fs::equivalent(plan.files[1], files[i]);
      };
      if ((kind == FileKind::kRosMap) != maps || std::ranges::any_of(plans, is_its_map)) continue;
      if (kind == FileKind::kIfc)
        throw InputError(files[i], "",
                         "a model has storeys of its own, and is not read in a folder",
                         "Give the model itself as the plan, or move it out");
      plans[i] = read_plan(files[i], options_for(kind, options), warnings);
    }
  }
  std::erase_if(plans, [](const Plan& plan) { return plan.storeys.empty(); });
  return plans;
}

// One capture solves one scale, which drawings of one set share.
void share_scale(std::span<Plan> plans) {
  const auto unknown = std::ranges::find(plans, false, &Plan::metric);
  if (unknown == plans.end()) return;
  for (Plan& plan : plans) {
    if (plan.metric || plan.form != unknown->form)
      throw InputError(
          unknown->files.front(), "",
          "this drawing has no known scale, and not all the others are like it",
          unknown->form == PlanForm::kPicture ? "Give --plan-resolution" : "Give --plan-scale");
    plan.rescale(unknown->unit / plan.unit);
  }
}

}  // namespace

bool holds_drawings(const fs::path& folder) {
  if (!fs::is_directory(folder)) return false;
  const std::vector<fs::path> files = drawings_in(folder);
  const auto is_picture = [](const fs::path& file) { return identify(file) == FileKind::kPicture; };
  return !std::ranges::all_of(files, is_picture) ||
         (!files.empty() && std::ranges::all_of(files, is_line_drawing));
}

Plan read_folder_plan(const fs::path& folder, const PlanOptions& options, Warnings& warnings) {
  const std::vector<fs::path> files = drawings_in(folder);
  if (files.empty())
    throw InputError(folder, "", "the folder holds no drawings",
                     "Put a DXF, PDF, SVG or picture of each storey into it, or name one plan");
  refuse_idle_options(folder, files, options);
  std::vector<Plan> plans = read_each(files, options, warnings);
  share_scale(plans);

  Plan whole{.files = {folder.has_filename() ? folder : folder.parent_path()},
             .form = plans.front().form,
             .reading = {fmt::format("Folder of {} drawings", plans.size())},
             .unit = plans.front().unit,
             .metric = plans.front().metric};
  for (Plan& plan : plans) {
    const fs::path& file = plan.files.front();
    const auto has_same_stem = [&](const Plan& other) {
      return other.files.front().stem() == file.stem();
    };
    for (Storey& storey : plan.storeys) {
      if (std::ranges::count_if(plans, has_same_stem) > 1)
        storey.name.insert(file.stem().string().size(), file.extension());
      whole.storeys.push_back(std::move(storey));
    }
    std::ranges::copy(plan.files, std::back_inserter(whole.files));
    whole.reading.scale += fmt::format("{}{}: {}", whole.reading.scale.empty() ? "" : "; ",
                                       file.filename().string(), plan.reading.scale);
    for (Reading::Skipped& skipped : plan.reading.skipped) {
      skipped.what += " in " + file.filename().string();
      whole.reading.skipped.push_back(std::move(skipped));
    }
  }
  return whole;
}

}  // namespace onplan
