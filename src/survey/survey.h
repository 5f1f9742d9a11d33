// The survey with all that it found, for the program. The library's users get a summary of it.
#pragma once

#include "report/findings.h"

namespace onplan {

Findings run_survey(const std::filesystem::path& plan, const std::filesystem::path& capture,
                    const SurveyOptions& options);

}  // namespace onplan
