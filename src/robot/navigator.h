// Drives a located robot about its storey, round what the plan shows and what it does not.
#pragma once

#include "robot/pilot.h"
#include "robot/rrt_star.h"

namespace onplan {

class Navigator {
 public:
  /// Gives the route that is wanted from where the robot is, for a robot of that radius.
  using Planner =
      std::function<std::optional<Polyline>(const Clearance&, const Vec2& from, double radius)>;

  /// The map is what the plan holds to be free.
  Navigator(const OccupancyMap& map, const Body& body, RoutePlanner planner, std::uint64_t seed);

  void observe(const Look& look, const Rigid2& plan_from_base);
  void observe(std::span<const GroundRay> rays, const Rigid2& plan_from_base) {
    obstacles_.add(rays, plan_from_base);
  }

  /// Things that the laser misses, in place of those given before.
  void avoid(std::vector<Vec2> points) { obstacles_.set_reported(std::move(points)); }

  /// Returns whether there is a route.
  bool plan(const Planner& planner);
  /// None if a route has to be planned.
  std::optional<Velocity> steer() { return pilot_.steer(pose_, time_, obstacles_); }

  /// Doors are opened and people move on, but the robot learns of it only by looking again.
  void forget_distant_obstacles() { obstacles_.forget_beyond(pose_.translation(), 2); }

  /// For when the pose was lost, and all that it placed is in doubt.
  void forget() {
    obstacles_ = {};
    route_.clear();
  }

  /// Of the floor on which the plan has room for it, the share of which this holds.
  double share_of_floor(const std::function<bool(const Vec2&)>& holds) const;

  /// Where the plan has no floor.
  const Raster<std::uint8_t>& planned() const { return planned_; }
  const Polyline& route() const { return route_; }

 private:
  Body body_;
  RoutePlanner planner_;
  Random random_;
  Raster<std::uint8_t> planned_;
  Mask driven_over_;
  Obstacles obstacles_;
  Pilot pilot_;
  Polyline route_;
  Rigid2 pose_;
  Nanoseconds time_ = 0;
};

}  // namespace onplan
