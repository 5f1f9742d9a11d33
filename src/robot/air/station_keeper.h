// What runs on an escorting drone (Asadi, 2019, study 4). It keeps its station over the robot,
// flies errands, and needs no link to hover, search and land.
#pragma once

#include "robot/air/air_grid.h"
#include "robot/air/sights.h"

namespace onplan {

class StationKeeper {
 public:
  /// The drone starts on the robot, or beside it.
  StationKeeper(const EscortOptions& options, double robot_radius);

  /// The beacon is the newest that has come, if any has.
  std::pair<AirCommand, AirReport> update(const AirSensing& sensing,
                                          const std::optional<Beacon>& beacon);

 private:
  void take_in(const TagPicture& picture, double& floor);
  AirView take_in(const DepthPicture& picture, const Rigid3& drone, double& floor);
  Rigid2 robot_at(Nanoseconds time) const;
  Vec3 station_at(Nanoseconds time) const;
  std::string_view what_is_lost() const;
  FlightState next_state() const;
  void begin(FlightState state);

  AirCommand command();
  AirCommand towards(const Vec2& point, double height, double heading) const;
  AirCommand along(const Polyline& route) const;
  AirCommand follow() const;
  AirCommand go_back();
  AirCommand land();
  Polyline route_to_landing() const;
  void leave_crumb();
  Vec2 kept_off_things(Vec2 velocity) const;

  double seconds_in_state() const { return to_seconds(now_ - since_); }

  // All is in the frame of the drone's odometry.
  EscortOptions options_;
  double robot_radius_;
  TagFinder finder_;
  AirGrid grid_;
  std::vector<Vec2> tall_things_;
  FlightState state_ = FlightState::kTakingOff;
  Nanoseconds now_ = 0;
  Nanoseconds since_ = 0;
  Nanoseconds tag_seen_ = 0;
  Nanoseconds depths_seen_ = 0;
  std::string_view trouble_;
  Rigid2 pose_;
  double height_ = 0;
  std::optional<double> floor_;
  Beacon beacon_;
  bool has_link_ = false;
  bool knows_robot_ = false;
  Rigid2 air_from_ground_;  // From the frame of the robot's odometry.
  Vec2 anchor_{0, 0};       // Where it was when the state began.
  Polyline crumbs_;         // The way by which it left the robot.
  Polyline way_down_;
  int failed_approaches_ = 0;
};

}  // namespace onplan
