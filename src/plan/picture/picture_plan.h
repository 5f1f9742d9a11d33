// Reads a plan that is a picture or a ROS map.
#pragma once

#include "plan/plan.h"

namespace onplan {

/// A picture with lettering is taken as a drawing, whose walls must be found. In any other, and in
/// a ROS map, all ink is wall.
Plan read_picture_plan(const std::filesystem::path& file, const PlanOptions& options,
                       Warnings& warnings);
Plan read_map_plan(const std::filesystem::path& file, const PlanOptions& options,
                   Warnings& warnings);

}  // namespace onplan
