// Checks a survey's options against its inputs, and hands each room its part of them.
#pragma once

#include "place/options.h"
#include "plan/plan.h"
#include "survey/capture_source.h"

namespace onplan {

/// Raises an error, naming the flag, for a resolution that no picture has.
void check_resolution(const char* flag, const std::optional<double>& resolution);

void check(const SurveyOptions& options);

PlaceOptions place_options(const SurveyOptions& options, const Plan& plan,
                           const CaptureSource& capture);

std::vector<std::filesystem::path> input_files(const SurveyOptions& options, const Plan& plan,
                                               const CaptureSource& capture);

}  // namespace onplan
