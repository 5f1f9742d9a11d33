// What missions ask of a robot. The simulator is one, and ROS 2 stands for any other.
#pragma once

#include "perceive/ground_grid.h"
#include "place/live/estimator.h"

namespace onplan {

/// A disc on wheels that turns on the spot, about its base.
struct Body {
  double radius = 0.22;    ///< Metres.
  double speed = 0.5;      ///< Metres a second, at most.
  double turn_rate = 0.9;  ///< Radians a second, at most.
};

struct Velocity {
  double forward = 0;
  double turn = 0;
};

/// Another robot of the team, as a camera that reads its tags sees it.
struct TeammateSighting {
  size_t index = 0;  ///< In the mission's list.
  Rigid2 pose;       ///< In the base's frame.
};

/// All that came in up to one scan.
struct Sensing {
  RangeScan ranges;
  Rigid3 base_from_laser = Rigid3::Identity();
  Scan scan;  ///< Of those ranges, and always with odometry.
  std::vector<Glimpse> glimpses;
  std::optional<PoseHint> hint;
  std::vector<GroundRay> ground;  ///< What a camera shows of the floor, in the base's frame.
  std::vector<TeammateSighting> teammates;
};

struct Measurement {
  std::string sensor;
  std::optional<double> value;  ///< None if the sensor has been silent.
};

class AirLink;
class Arm;
class Drone;

class Robot {
 public:
  virtual ~Robot() = default;

  /// Waits for the next scan. Gives none if the data has gone stale.
  virtual std::optional<Sensing> sense() = 0;

  /// Holds until the next scan.
  virtual void drive(const Velocity& velocity) = 0;

  /// What each of its other sensors shows now.
  virtual std::vector<Measurement> measure() = 0;

  /// Null if it cannot fly.
  virtual Drone* drone() { return nullptr; }

  /// Null if no drone escorts it.
  virtual AirLink* air_link() { return nullptr; }

  /// Null if it has none.
  virtual Arm* arm() { return nullptr; }

  /// Told what was made of the last scan.
  virtual void announce(const Belief& /*belief*/) {}
};

}  // namespace onplan
