// The site, the robot and the walk of a simulation. The defaults are a busy site and a cheap robot.
#pragma once

#include <cstdint>
#include <optional>

#include "core/geometry.h"

namespace onplan {

struct SimOptions {
  std::uint64_t seed = 1;
  double length = 60;            ///< Metres to walk, at least.
  std::optional<size_t> storey;  ///< If unset, the one with most rooms.

  // How the site differs from the plan. Counts are for each 100 square metres of floor.
  double moved_walls = 1;
  double missing_walls = 0.5;
  double extra_walls = 0.5;
  double clutter = 8;
  double shut_doors = 0.2;  ///< The share of the doorways.
  int passers_by = 3;       ///< In view at some time in every minute.

  double robot_radius = 0.22;
  double speed = 0.6;      ///< Metres a second.
  double turn_rate = 0.9;  ///< Radians a second.
  /// The standard deviation of the wheels' error in distance, as a share. Heading drifts in step.
  double odometry_error = 0.02;

  double scan_rate = 10;  ///< A second.
  int beams = 541;
  double field_of_view = radians(270);
  double range = 20;
  double range_noise = 0.015;  ///< Standard deviation in metres.
  double dropout = 0.01;       ///< The share of beams that return nothing.
  Vec3 laser_position{0.15, 0, 0.3};
};

}  // namespace onplan
