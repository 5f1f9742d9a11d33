// Any capture, read as far as it can be without the plan.
#pragma once

#include "capture/map_capture.h"
#include "capture/recording.h"
#include "onplan/survey.h"
#include "slam/evidence.h"

namespace onplan {

class CaptureSource {
 public:
  /// Quick, so that every input is checked before the long work starts.
  CaptureSource(const std::filesystem::path& file, const SurveyOptions& options,
                Warnings& warnings);

  const std::vector<std::filesystem::path>& files() const { return files_; }

  /// False for a bare picture of unknown resolution.
  bool is_metric() const { return !map_ || map_->metric; }

  /// Metres a pixel, if it is a map.
  std::optional<double> resolution() const;

  /// Metres above the robot's base, if a recording says so.
  std::optional<double> laser_height() const;

  /// For a capture that is not metric: metres a pixel that give it the size of a usual map.
  double likely_unit() const;

  /// Runs SLAM on a recording. `unit` is the metres that one unit of a map is taken to be.
  Evidence evidence(double unit, Warnings& warnings, const Progress& progress) const;

 private:
  std::vector<std::filesystem::path> files_;
  std::optional<MapCapture> map_;
  std::unique_ptr<Recording> recording_;
};

}  // namespace onplan
