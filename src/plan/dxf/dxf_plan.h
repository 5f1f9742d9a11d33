// Reads a DXF drawing, and checks its unit against what it shows.
#pragma once

#include "plan/plan.h"

namespace onplan {

Plan read_dxf_plan(const std::filesystem::path& file, const PlanOptions& options,
                   Warnings& warnings);

}  // namespace onplan
