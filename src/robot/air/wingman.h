// The robot's side of an escort. It tells the drone where to be, waits whenever the drone is in
// trouble, and takes what the drone sees into the grid that both steer by.
#pragma once

#include <deque>

#include "robot/air/air_grid.h"
#include "robot/driver.h"

namespace onplan {

class Wingman : public Companion {
 public:
  Wingman(Driver& driver, AirLink& link, const EscortOptions& options, FlightLog& log);

  Velocity permit(const Velocity& wanted) override;
  void keep_up(const Sensing& sensing) override;
  bool holds_robot() const override;

  /// Sends the drone along a route on the plan, or with none calls it back.
  void send(Polyline errand) { errand_ = std::move(errand); }

  /// Returns once it is down, or has had the time to be.
  void call_down();

  bool is_on_station() const { return last_.state == FlightState::kFollowing; }

  // These are on the plan, so the robot must be located.
  Vec2 position() const;
  Clearance air_clearance() const;

 private:
  Rigid2 grid_from_odometry() const;
  void take_in(AirReport report);
  void fuse(const AirReport& report);
  void change_frame();
  void check_drone() const;
  Vec3 offset_now();

  Driver& driver_;
  AirLink& link_;
  EscortOptions options_;
  FlightLog& log_;
  AirGrid grid_;  // On the plan while the robot is located, and else in the frame of its odometry.
  bool is_on_plan_ = false;
  std::deque<AirReport> recent_;
  std::optional<Clearance> headroom_;  // From the plan's walls, and from lintels if they matter.
  AirReport last_;
  Nanoseconds heard_ = 0;
  Polyline errand_;
  Velocity permitted_;
  double reach_ = 0;  // The share of the set offset that there is room for.
  bool calls_down_ = false;
};

}  // namespace onplan
