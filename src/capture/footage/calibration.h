// Camera calibrations as ROS, OpenCV, Kalibr, EuRoC, ORB-SLAM and stella_vslam write them, and
// `camera.txt`.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "core/camera.h"

namespace onplan {

struct Calibration {
  std::filesystem::path file;
  Camera camera;  ///< Its size is 0 if the file does not tell it.
  std::optional<Camera> second;
  Rigid3 camera_from_second = Rigid3::Identity();
  std::optional<Rigid3> body_from_camera;
  std::optional<double> depth_units;  ///< For each metre.
};

Calibration read_calibration(const std::filesystem::path& file);

/// Makes `second` the second camera of `first`, if their files tell how they stand to each other.
void join_cameras(Calibration& first, const Calibration& second);

/// Sets the lens by one of the usual names for its model. Raises `Malformed` if that is unknown, or
/// if the camera makes no sense.
void set_distortion(Camera& camera, const std::string& model, std::span<const double> coefficients);

}  // namespace onplan
