// Notices a laser that hangs upside down unannounced: its scans turn against the odometry.
#pragma once

#include <optional>

#include "match/surface.h"

namespace onplan {

class MirrorCheck {
 public:
  void add(const Surface& scan, const Rigid2& odometry);
  bool fits_better_mirrored() const;

 private:
  Surface earlier_scan_;
  std::optional<Rigid2> earlier_odometry_;
  int turns_ = 0;
  int turns_better_mirrored_ = 0;
};

}  // namespace onplan
