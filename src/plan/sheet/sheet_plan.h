// Reads a plotted sheet, PDF or SVG: chooses the page, and finds and checks its scale.
#pragma once

#include "plan/plan.h"

namespace onplan {

Plan read_sheet_plan(const std::filesystem::path& file, bool is_svg, const PlanOptions& options,
                     Warnings& warnings);

}  // namespace onplan
