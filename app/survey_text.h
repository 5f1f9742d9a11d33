// A survey's outcome in a few lines for the terminal.
#pragma once

#include "report/findings.h"

namespace onplan {

std::string survey_text(const Findings& findings, const std::filesystem::path& folder);

}  // namespace onplan
