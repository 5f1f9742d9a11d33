// Points of the plan as they are typed on the command line.
#pragma once

#include "commands.h"

namespace onplan {

/// Those between commas. NaN stands for what is not a number.
std::vector<double> numbers_in(const std::string& text);

Vec2 parse_point(const std::string& text, const char* flag);

void add_near_flag(CLI::App& command, SurveyOptions& options, const char* help);

}  // namespace onplan
