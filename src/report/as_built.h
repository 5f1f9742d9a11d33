// The storey as it was found, for CAD and GIS.
#pragma once

#include "report/findings.h"

namespace onplan {

/// DXF R12, which every CAD program opens, in the plan's frame. Its layers give kind and status.
std::string as_built_dxf(const Storey& storey, const Inspection& inspection);

/// RFC 7946. None if the model is not georeferenced, or, with a warning, if its system is unknown.
std::optional<std::string> as_built_geojson(const Findings& findings, Warnings& warnings);

}  // namespace onplan
