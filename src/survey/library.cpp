// The entry points of the installed library.
#include "survey/survey.h"

namespace onplan {

SurveyResult survey(const std::filesystem::path& plan, const std::filesystem::path& capture,
                    const SurveyOptions& options) {
  return summarise(run_survey(plan, capture, options));
}

}  // namespace onplan
