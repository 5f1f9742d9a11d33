// A path as another SLAM system wrote it: in any frame, and perhaps of any size.
#pragma once

#include "capture/frames.h"
#include "core/feedback.h"
#include "core/trajectory.h"

namespace onplan {

/// Poses that share one frame.
struct PathPart {
  Trajectory poses;          ///< `capture_from_camera`, in order of time.
  std::vector<Vec3> points;  ///< The sparse map, if the file has one.
};

struct CameraPath {
  std::vector<std::filesystem::path> files;
  std::string format;
  std::vector<PathPart> parts;  ///< One for each time that the system started anew.
  bool has_clock = true;        ///< If not, the times only count the frames.
  bool has_orientations = true;
  std::vector<Frame> frames;            ///< Where the file names the pictures of its poses.
  std::filesystem::path frames_folder;  ///< That they are named from, if it is in its usual place.
};

/// Takes a table of poses or points, a COLMAP model or a stella_vslam map.
CameraPath read_camera_path(const std::filesystem::path& file, Warnings& warnings);

/// The readers behind it. They leave the parts whole.
CameraPath read_path_table(const std::filesystem::path& file, Warnings& warnings);
CameraPath read_colmap(const std::filesystem::path& file_or_folder);
CameraPath read_stella_map(const std::filesystem::path& file);

/// The distance covered in a second while moving. Zero if it never moves.
double usual_speed(const Trajectory& poses);

/// Nanoseconds without a pose after which nothing is known of the way between.
Nanoseconds longest_usual_pause(const Trajectory& poses);

}  // namespace onplan
