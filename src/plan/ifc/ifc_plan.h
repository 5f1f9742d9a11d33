// Reads an IFC model, zipped or not, and cuts its storeys at the sensor's height.
#pragma once

#include "plan/plan.h"

namespace onplan {

Plan read_ifc_plan(const std::filesystem::path& file, const PlanOptions& options,
                   Warnings& warnings);

}  // namespace onplan
