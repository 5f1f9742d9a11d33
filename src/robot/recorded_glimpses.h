// The landmarks that were seen in the course of a recording.
#pragma once

#include "capture/footage/footage.h"
#include "capture/recording.h"
#include "perceive/detector.h"

namespace onplan {

struct TimedGlimpse {
  Nanoseconds time = 0;
  Glimpse glimpse;
};

/// Whether boxes in its pictures can be given places: it has depths, a calibration and a mount.
bool gives_places(const Footage& footage);

/// In five pictures a second.
std::vector<TimedGlimpse> detect_glimpses(const Footage& footage, Detector& detector,
                                          Warnings& warnings, const Progress& progress);

/// From a table of `time,kind,x,y`, or of `time,kind,left,top,right,bottom`, which needs footage.
std::vector<TimedGlimpse> read_glimpses(const std::filesystem::path& file, const Footage* footage,
                                        Warnings& warnings);

/// Hands out each glimpse with the first scan after it.
class GlimpseQueue {
 public:
  explicit GlimpseQueue(std::vector<TimedGlimpse> glimpses);

  /// In the base's frame at that scan.
  std::vector<Glimpse> until(const Scan& scan);

  size_t size() const { return glimpses_.size(); }
  size_t used() const { return used_; }

 private:
  std::vector<TimedGlimpse> glimpses_;
  size_t next_ = 0;
  size_t used_ = 0;
  Nanoseconds last_time_ = 0;
  std::optional<Rigid2> last_odometry_;
};

}  // namespace onplan
