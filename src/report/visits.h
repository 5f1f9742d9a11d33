// Reads the result folders of earlier surveys back.
#pragma once

#include <filesystem>

#include "core/feedback.h"
#include "inspect/history.h"

namespace onplan {

struct SiteRecord {
  std::string plan;
  std::vector<Visit> visits;  ///< By date if all have one, and else as given.
  std::vector<std::filesystem::path> files;
};

/// Leaves out, with a warning, surveys that were not located. Refuses those of different plans.
SiteRecord read_visits(std::span<const std::filesystem::path> folders, Warnings& warnings);

}  // namespace onplan
