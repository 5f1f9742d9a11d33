// The site, the robot and the walk of a simulation. The defaults are a busy site and a cheap robot.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/geometry.h"
#include "core/time.h"

namespace onplan {

struct SimOptions {
  std::uint64_t seed = 1;
  Nanoseconds start = 1'700'000'000 * kSecond;
  double length = 60;            ///< Metres to walk, at least.
  std::optional<size_t> storey;  ///< If unset, the one with most rooms.
  std::vector<Vec2> via;         ///< Places to pass in turn, again and again. If none, it explores.

  // How the site differs from the plan. Counts are for each 100 square metres of floor.
  double moved_walls = 1;
  double missing_walls = 0.5;
  double extra_walls = 0.5;
  double clutter = 8;
  double low_clutter = 0;       ///< The share of that which lies below a robot's laser.
  double furniture = 0;         ///< The share of the walls' length that is lined with it.
  double glass = 0;             ///< The share of the walls that are glass, and drawn as any other.
  double off_plan = 0;          ///< The share of the walk that the plan handed out does not show.
  double shut_doors = 0.2;      ///< The share of the doorways.
  double moved_fittings = 0.1;  ///< The share of the columns and of the door openings.
  double leaning = 0.05;        ///< The share of the walls and columns that are out of plumb.
  /// The share of the partitions that are not yet built. With one seed, less leaves out a subset.
  double unbuilt = 0;
  double workmanship = 0.005;    ///< Standard deviation in metres of every other element's place.
  int passers_by = 3;            ///< In view at some time in every minute.
  int barriers = 0;              ///< Each fences off a room or a bay.
  std::vector<Vec2> workplaces;  ///< Nothing is added near these, and no robot starts there.
  int loose_things = 6;          ///< For each step that picks.
  double slips = 0.1;            ///< The chance that a grip is too feeble.
  double wind = 0.5;  ///< Metres a second: a steady draught, and gusts of that deviation.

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
  double range_bias = 0.005;   ///< That of an error which all beams of a recording share.
  double dropout = 0.01;       ///< The share of beams that return nothing.
  Vec3 laser_position{0.15, 0, 0.3};

  /// With rings, the sensor is a spinning 3D lidar that someone carries, and there are no wheels.
  int rings = 0;
  int columns = 512;  ///< Beams of each ring.
  double vertical_view = radians(45);
  double sway = radians(3);  ///< How far the lidar rolls and pitches.

  /// In place of all sensors: an inspector goes from room to room, and a SLAM system gives the
  /// path.
  bool path = false;
  double path_drift = 1;  ///< As a multiple of a mild one.
  double mirrored = 0;    ///< The chance that the path's frame is left-handed.

  /// In place of a laser: a camera on a helmet, at the scan rate.
  enum class Film { kNone, kColour, kDepth, kStereo, kFisheye, kAllRound } film = Film::kNone;
  bool wheels = false;       ///< The camera is on the robot, whose odometry is recorded.
  int picture_width = 0;     ///< Pixels, or 0 for what is usual.
  double exposure = 0.008;   ///< Seconds.
  double picture_noise = 2;  ///< Standard deviation in grey levels.
  double texture = 1;        ///< As `Paint` takes it.
  int tags = 0;              ///< AprilTags on the floor, along the way.
  int labels = 0;            ///< Barcodes on what is in view along the way.
};

}  // namespace onplan
