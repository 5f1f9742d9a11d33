// A camera's recording, or its saved map, as a capture.
#pragma once

#include "capture/frames.h"
#include "capture/recording.h"
#include "core/file_kind.h"
#include "core/files.h"
#include "onplan/survey.h"
#include "slam/evidence.h"
#include "slam/visual/camera_mapper.h"

namespace onplan {

FootageOptions footage_options(const SurveyOptions& options);

/// Loads the networks.
visual::MappingOptions mapping_options(const SurveyOptions& options, const Rig& rig);

/// Null if the file is a camera's recording. A bag that has both is a camera's only on request.
std::unique_ptr<Recording> open_laser(const std::filesystem::path& file,
                                      const SurveyOptions& options, Warnings& warnings);

/// Raises an error if any flag for cameras is given.
void refuse_camera_flags(const std::filesystem::path& file, const SurveyOptions& options);

class CameraCapture {
 public:
  /// Quick. A saved map is read whole.
  CameraCapture(const std::filesystem::path& file, const SurveyOptions& options,
                Warnings& warnings);

  const std::vector<std::filesystem::path>& files() const { return files_; }
  bool is_metric() const { return is_metric_; }
  Nanoseconds start() const { return footage_ ? footage_->summary().start : 0; }

  /// Takes what an earlier survey of the same recording found, in place of tracking it again.
  void adopt(visual::CameraMap map) { map_ = std::move(map); }

  /// One for each floor of each piece. The first call runs SLAM.
  std::vector<Evidence> parts(double unit, Warnings& warnings, const Progress& progress);

  /// These are there once the parts are.
  const visual::CameraMap& map() const { return map_; }
  const std::vector<Frame>& frames() const { return frames_; }

 private:
  void track(Warnings& warnings, const Progress& progress);

  std::vector<std::filesystem::path> files_;
  std::unique_ptr<Footage> footage_;
  visual::MappingOptions mapping_;
  bool is_metric_ = false;
  visual::CameraMap map_;
  ScratchFolder pictures_;
  std::vector<Frame> frames_;
};

}  // namespace onplan
