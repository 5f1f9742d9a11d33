// What `onplan map` is asked, for its two kinds of recording.
#pragma once

#include "console.h"
#include "onplan/survey.h"

namespace onplan {

struct MapArguments {
  std::filesystem::path recording;
  std::filesystem::path output;
  std::filesystem::path earlier;
  SurveyOptions options;
  std::vector<std::string> modes;
  std::vector<double> renew;
};

ExitStatus map_camera(const MapArguments& arguments, Console& console);

/// Tells that nothing was written.
ExitStatus refuse_stranger(Console& console, const Warnings& warnings);

}  // namespace onplan
