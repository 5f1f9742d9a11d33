// The deviations as issues for BIM tools, in buildingSMART's BCF 2.1.
#pragma once

#include "report/findings.h"

namespace onplan {

/// A ZIP archive with a topic for each element that is moved, missing or extra, and each note.
std::string bcf_archive(const Findings& findings);

}  // namespace onplan
