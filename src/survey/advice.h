// Turns a verdict's diagnosis into words that name the flag to try.
#pragma once

#include "report/findings.h"
#include "survey/capture_source.h"

namespace onplan {

/// Adds to the verdict's reason, and takes over its warnings.
void add_advice(const SurveyOptions& options, const CaptureSource& capture, Findings& findings);

}  // namespace onplan
