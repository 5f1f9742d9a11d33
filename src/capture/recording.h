// A robot's laser recording, whatever its format, as a stream of scans in the robot's base frame.
#pragma once

#include <bitset>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "capture/cloud_scan.h"
#include "capture/range_scan.h"
#include "core/feedback.h"

namespace onplan {

struct Scan {
  Nanoseconds time = 0;
  std::optional<Rigid2> odometry;  ///< `odometry_from_base` at that time.
  std::vector<Sweep> sweeps;       ///< The leading laser's, then the latest of each other laser.
};

struct RecordingOptions {
  std::string scan_topic;  ///< Empty: every level laser whose mount is known, or else a 3D lidar.
  std::string odometry_topic;  ///< Empty: found unasked. "none": match the scans alone.
  bool flip_laser = false;     ///< The laser hangs upside down and the recording does not say so.
};

struct Topic {
  std::string name;
  std::string type;
  size_t messages = 0;
};

struct Laser {
  std::string name;
  std::string frame;
  size_t scans = 0;
  RangeScan first_scan;
  RangeCensus census;
  std::optional<Rigid3> base_from_laser;
  bool used = false;
};

/// A topic of point clouds.
struct Lidar {
  std::string name;
  std::string frame;
  size_t scans = 0;
  size_t points = 0;
  std::bitset<8> sectors;  ///< The octants in which it has points. A depth camera has four at most.
  bool has_height = false;
  bool is_timed = false;  ///< Its points have times of their own.
  std::optional<Rigid3> base_from_lidar;
  Rigid3 applied_mount = Rigid3::Identity();
  bool used = false;
};

struct RecordingSummary {
  std::string format;
  std::vector<std::filesystem::path> files;
  std::vector<Topic> topics;
  std::vector<Laser> lasers;  ///< The leading one first.
  std::vector<Lidar> lidars;  ///< Likewise. One is used only if no laser is.
  std::string base_frame;
  std::string odometry;  ///< Where it comes from; empty if there is none.
  Nanoseconds start = 0;
  Nanoseconds end = 0;

  bool has_pictures = false;
  bool is_flipped = false;  ///< The options turn the laser over.

  /// Metres above the base, if the leading laser's mount tells it.
  std::optional<double> laser_height() const {
    const std::optional<Rigid3> mount =
        lasers.empty() ? std::nullopt : lasers.front().base_from_laser;
    return mount && mount->translation().z() != 0 ? std::optional(mount->translation().z())
                                                  : std::nullopt;
  }
  bool is_3d() const { return !lidars.empty() && lidars.front().used; }
  /// A depth camera's clouds see too little to be tracked without its pictures.
  bool is_of_camera() const {
    return has_pictures && lasers.empty() &&
           (lidars.empty() || lidars.front().frame.find("optical") != std::string::npos);
  }
};

class Recording {
 public:
  virtual ~Recording() = default;

  const RecordingSummary& summary() const { return summary_; }

  /// Reads the file again, holding one scan at a time. Raises an error if no laser can be used.
  virtual void for_each_scan(const std::function<void(const Scan&)>& visit) const = 0;

  /// The same for a recording that is 3D. The points are in the lidar's frame.
  virtual void for_each_cloud(const std::function<void(const CloudScan&)>& /*visit*/) const {}

 protected:
  RecordingSummary summary_;
};

/// Reads the file once through, to learn its sensors, clocks and faults.
std::unique_ptr<Recording> open_recording(const std::filesystem::path& file,
                                          const RecordingOptions& options, Warnings& warnings);

/// The mount to apply: the recorded one or none, turned over if the options say so.
Rigid3 effective_mount(const std::optional<Rigid3>& base_from_laser,
                       const RecordingOptions& options);

/// Where the laser sits on the robot, in words.
std::string describe_mount(const std::optional<Rigid3>& base_from_laser);

}  // namespace onplan
