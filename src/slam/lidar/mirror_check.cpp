#include "slam/lidar/mirror_check.h"

#include "match/align.h"

namespace onplan {

void MirrorCheck::add(const Surface& scan, const Rigid2& odometry) {
  constexpr int kEnoughTurns = 40;
  if (turns_ == kEnoughTurns) return;
  if (earlier_odometry_) {
    const Rigid2 motion = earlier_odometry_->inverse() * odometry;
    const bool turned = std::abs(motion.angle()) > radians(10);
    if (!turned && motion.translation().norm() < 0.5) return;
    if (turned) {
      // Mirroring the motion instead of both scans comes to the same.
      const SurfaceMap earlier(std::move(earlier_scan_));
      const auto fit = [&](const Rigid2& pose) {
        return match_terms(earlier, scan, {pose}, {.tolerance = 0.15}).matched;
      };
      ++turns_;
      turns_better_mirrored_ += fit(mirrored(motion)) > 1.3 * fit(motion);
    }
  }
  earlier_scan_ = scan;
  earlier_odometry_ = odometry;
}

bool MirrorCheck::fits_better_mirrored() const {
  return turns_ >= 3 && 2 * turns_better_mirrored_ > turns_;
}

}  // namespace onplan
