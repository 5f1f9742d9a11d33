// Reads a folder of drawings as one plan, with a storey for each.
#pragma once

#include "plan/plan.h"

namespace onplan {

/// Whether it holds drawings or maps, and not a camera's frames.
bool holds_drawings(const std::filesystem::path& folder);

/// The storeys are named after the files, in the order of their names. Each option applies to the
/// drawings of its kind. Files that are no drawings are passed over.
Plan read_folder_plan(const std::filesystem::path& folder, const PlanOptions& options,
                      Warnings& warnings);

}  // namespace onplan
