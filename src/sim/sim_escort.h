// A drone that escorts a simulated robot: its flight in a draught, its sensors, the radio link, and
// on board the `StationKeeper`, which sees only those.
#pragma once

#include <deque>

#include "core/trajectory.h"
#include "robot/air/station_keeper.h"
#include "sim/air_cameras.h"

namespace onplan {

/// Something that goes wrong for a while.
struct Outage {
  enum Kind { kTag, kLink } kind = kTag;
  double start = 0;  ///< Seconds into the mission.
  double seconds = INFINITY;
};

class SimEscort : public AirLink {
 public:
  /// What really happened.
  struct Score {
    int collisions = 0;
    double station_squares = 0;  ///< Of its distance from the set offset, while it follows.
    double station_samples = 0;
    double metres = 0;
    bool is_down = false;
    Trajectory path;

    double station_rms() const {
      return std::sqrt(station_squares / std::max(station_samples, 1.0));
    }
  };

  /// It starts on the robot.
  SimEscort(std::shared_ptr<const Scene> scene, const Raster<Ground>& ground,
            const EscortOptions& escort, const SimOptions& options, const Rigid2& robot,
            std::vector<Outage> outages);

  void tell(const Beacon& beacon) override;
  std::vector<AirReport> hear() override;

  /// To the time of the robot's next scan, by when the robot has got there.
  void advance(Nanoseconds time, const Rigid2& robot);

  const Score& score() const { return score_; }
  /// Whether its depth camera has measured the floor there.
  bool has_seen(const Vec2& point) const { return seen_.value_or(point, 0) != 0; }

 private:
  bool is_out(Outage::Kind kind) const;
  Rigid3 true_pose() const;
  void fly(double seconds);
  AirSensing sense();
  void check_contact();

  std::shared_ptr<const Scene> scene_;
  EscortOptions escort_;
  SimOptions options_;
  std::vector<Outage> outages_;
  Random random_;
  AirCameras cameras_;
  StationKeeper keeper_;
  Nanoseconds now_;
  size_t cycles_ = 0;
  Rigid2 robot_;

  Vec3 position_;
  Vec3 velocity_{0, 0, 0};
  Vec3 thrust_{0, 0, 0};  // The acceleration that its tilt and its rotors give, besides hovering.
  Vec3 trim_{0, 0, 0};
  Vec3 draught_;
  Vec3 gust_{0, 0, 0};
  double heading_;
  double turn_ = 0;
  bool is_touching_ = false;

  Vec3 odometry_{0, 0, 0};
  double heading_error_;  // Of the odometry's frame.
  double heading_drift_;
  double scale_;

  std::deque<AirSensing> sensed_;
  std::deque<AirCommand> commands_;
  std::deque<Beacon> beacons_;
  std::optional<Beacon> beacon_;
  std::deque<std::pair<Nanoseconds, AirReport>> reports_;
  FlightState state_ = FlightState::kTakingOff;
  Raster<std::uint8_t> seen_;
  Score score_;
};

}  // namespace onplan
