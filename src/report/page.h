// The report page: one file that needs no network.
#pragma once

#include "report/findings.h"

namespace onplan {

/// `maps` holds what was seen under each of the verdict's placements.
std::string report_page(const Findings& findings, std::span<const OccupancyMap> maps);

}  // namespace onplan
