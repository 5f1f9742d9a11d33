// A robot's laser recording, whatever its format, as a stream of scans in the robot's base frame.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "capture/range_scan.h"
#include "core/feedback.h"

namespace onplan {

struct Scan {
  Nanoseconds time = 0;
  std::optional<Rigid2> odometry;  ///< `odometry_from_base` at that time.
  std::vector<Sweep> sweeps;       ///< The leading laser's, then the latest of each other laser.
};

struct RecordingOptions {
  std::string scan_topic;      ///< Empty: every level laser whose mount is known.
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

struct RecordingSummary {
  std::string format;
  std::vector<std::filesystem::path> files;
  std::vector<Topic> topics;
  std::vector<Laser> lasers;  ///< The leading one first.
  std::string base_frame;
  std::string odometry;  ///< Where it comes from; empty if there is none.
  Nanoseconds start = 0;
  Nanoseconds end = 0;
};

class Recording {
 public:
  virtual ~Recording() = default;

  const RecordingSummary& summary() const { return summary_; }

  /// Reads the file again, holding one scan at a time. Raises an error if no laser can be used.
  virtual void for_each_scan(const std::function<void(const Scan&)>& visit) const = 0;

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
std::string describe_mount(const Laser& laser);

}  // namespace onplan
