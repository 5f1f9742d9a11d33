// The report page: one file that needs no network.
#pragma once

#include "report/findings.h"

namespace onplan {

std::string report_page(const Findings& findings);

}  // namespace onplan
