// The arguments of `onplan survey`, which are also the columns of a batch's manifest.
#pragma once

#include "commands.h"

namespace onplan {

struct SurveyArguments {
  std::filesystem::path plan;
  std::filesystem::path capture;
  SurveyOptions options;
};

void add_survey_arguments(CLI::App& command, SurveyArguments& arguments);

}  // namespace onplan
