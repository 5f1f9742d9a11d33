// Follows a 3D lidar by matching each scan, point to plane, to what it saw lately. The poses at
// both ends of a scan are solved, which removes its skew, as in CT-ICP (Dellenbach and others,
// 2022).
#pragma once

#include "slam/cloud/facet_map.h"
#include "slam/cloud/scan_motion.h"

namespace onplan {

struct TrackedScan {
  ScanMotion motion;                        ///< In the frame of the lidar at the start.
  Mat3 position_covariance = Mat3::Zero();  ///< Against the scans before.
  Mat3 turn_covariance = Mat3::Zero();      ///< Of its end.
  std::vector<Facet> facets;                ///< The spots of the map that its points lie on.
  double overlap = 1;                       ///< The share of its points that do.
  bool lost = false;  ///< It could not be tied on, as after a gap. Nothing else then holds.
};

class CloudOdometry {
 public:
  TrackedScan track(const PhasedScan& scan);

  /// The first scan's own motion is known only once the second has come.
  const ScanMotion& first_motion() const { return first_motion_; }

 private:
  struct Guess {
    ScanMotion motion;
    double looseness = 1;  // How many times the usual its start may be off.
  };

  Guess predict(const PhasedScan& scan, double pause) const;
  TrackedScan match(std::span<const TimedPoint> points, const Guess& guess) const;
  TrackedScan recover(std::span<const TimedPoint> points, const Guess& guess, double pause,
                      TrackedScan best) const;
  void straighten_first_scan(std::span<const TimedPoint> points, const PhasedScan& scan,
                             double interval);
  std::optional<Facet> nearest(const Vec3& point, const Vec3& viewpoint, double reach) const;
  void remember(std::span<const TimedPoint> points, const ScanMotion& motion);

  // Small cubes fit the rooms, and large ones what is far or sparsely seen.
  std::array<FacetMap, 2> maps_{FacetMap(0.4), FacetMap(1.1)};
  std::vector<TimedPoint> first_scan_;
  ScanMotion first_motion_;
  ScanMotion last_motion_;
  Mat3 last_turn_covariance_ = Mat3::Zero();
  std::optional<Nanoseconds> last_end_;
  double last_duration_ = 0;
  double usual_overlap_ = 0;
  double blindness_ = 0;  // A fading count of the scans passed over.
  double mileage_ = 0;
  double mileage_at_forgetting_ = 0;
};

}  // namespace onplan
