// `survey.json`: the files and flags that a result was made from, so that it can be made again.
#pragma once

#include "report/json.h"
#include "survey/survey.h"

namespace onplan {

inline constexpr const char* kRecipeFile = "survey.json";
inline constexpr const char* kCorrectionsFile = "corrections.json";

struct Recipe {
  struct Input {
    std::filesystem::path file;  ///< Where it is now, or else where it was.
    std::string checksum;
  };
  Input plan;
  Input capture;
  SurveyOptions options;
};

void write_recipe(const Survey& survey, OutputFolder& folder);
Recipe read_recipe(const std::filesystem::path& folder);

/// Of those that name no file. Raises `Json::exception` for a value of the wrong type.
SurveyOptions options_from(const Json& flags);

/// Tells files apart by their sizes and their ends, without reading gigabytes.
std::string checksum_of(std::span<const std::filesystem::path> files);

}  // namespace onplan
