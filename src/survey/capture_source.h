// Any capture, read as far as it can be without the plan.
#pragma once

#include "capture/cloud/point_cloud.h"
#include "capture/map_capture.h"
#include "capture/path/camera_path.h"
#include "capture/recording.h"
#include "onplan/survey.h"
#include "slam/evidence.h"
#include "slam/lidar/lift_rides.h"
#include "survey/camera_capture.h"

namespace onplan {

class CaptureSource {
 public:
  /// Quick, so that every input is checked before the long work starts.
  CaptureSource(const std::filesystem::path& file, const SurveyOptions& options,
                Warnings& warnings);

  const std::vector<std::filesystem::path>& files() const { return files_; }

  /// False for a bare picture of unknown resolution, and for one plain camera.
  bool is_metric() const { return camera_ ? camera_->is_metric() : !map_ || map_->metric; }

  /// Null for any other capture.
  const std::shared_ptr<CameraCapture>& camera() const { return camera_; }

  /// Metres a pixel, if it is a map.
  std::optional<double> resolution() const;

  bool is_3d() const { return cloud_ || (recording_ && recording_->summary().is_3d()); }

  bool is_bare_path() const { return path_.has_value(); }
  /// Metres in one unit, if it is a point cloud.
  std::optional<double> cloud_unit() const;

  /// Metres above the floor at which it shows the walls, if that is known.
  std::optional<double> laser_height() const;

  /// For a capture that is not metric: metres a pixel that give it the size of a usual map.
  double likely_unit() const;

  /// When it was made, if a recording's clock was set.
  std::optional<Nanoseconds> date() const;

  /// One for each floor, from the lowest up; only a 3D capture has several. Of a path or a camera,
  /// one for each of its parts. Runs SLAM on a recording. `unit` is the metres that one unit of a
  /// map is taken to be.
  std::vector<Evidence> levels(double unit, Warnings& warnings, const Progress& progress) const;

  /// If the one level of a recording may hold rides in a lift: the parts between them, each mapped
  /// alone and in the frame of the whole.
  std::vector<Evidence> parts_between_rides(const Evidence& whole, Rides which,
                                            const Progress& progress) const;

  /// The pictures that were taken on the paths of those levels.
  std::vector<Frame> frames(std::span<const Evidence> levels, Warnings& warnings) const;

 private:
  void refuse_idle_flags(const std::filesystem::path& file, FileKind kind,
                         const SurveyOptions& options) const;

  std::vector<std::filesystem::path> files_;
  std::filesystem::path frames_folder_;
  std::optional<int> level_;
  std::optional<Vec3> up_;
  std::optional<MapCapture> map_;
  std::optional<PointCloud> cloud_;
  std::optional<CameraPath> path_;
  std::unique_ptr<Recording> recording_;
  std::shared_ptr<CameraCapture> camera_;
};

}  // namespace onplan
