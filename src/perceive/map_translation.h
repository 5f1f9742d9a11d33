// From a SLAM map to a plan and back, each by a U-Net (Daher, 2020, section 3.1). Both keep the
// frame, size and resolution of what they are given. With no `weights`, they use the shipped ones.
#pragma once

#include <filesystem>

#include "core/feedback.h"
#include "core/region.h"

namespace onplan {

struct TidiedMap {
  OccupancyMap map;
  Region walls;
};

TidiedMap tidied(const OccupancyMap& map, const std::filesystem::path& weights = {},
                 const Progress& progress = ignore_progress);

/// One of the maps that SLAM might make of the plan.
OccupancyMap roughened(const OccupancyMap& plan, std::uint64_t seed,
                       const std::filesystem::path& weights = {},
                       const Progress& progress = ignore_progress);

}  // namespace onplan
