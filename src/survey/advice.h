// Turns a verdict's diagnosis into words that name the flag to try.
#pragma once

#include "report/findings.h"
#include "survey/capture_source.h"

namespace onplan {

/// A wall that could not be read is one that the survey cannot use.
void warn_of_skipped(const Plan& plan, Warnings& warnings);

/// Adds to the verdict's reason, and takes over its warnings.
void add_advice(const SurveyOptions& options, const CaptureSource& capture, Findings& findings);

}  // namespace onplan
