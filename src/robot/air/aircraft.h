// A drone that escorts a robot: what its own computer is given, what that commands, and what passes
// over the link between the two. Each has a frame of odometry of its own, and their clocks agree.
#pragma once

#include "core/image.h"
#include "perceive/depth_picture.h"
#include "robot/robot.h"

namespace onplan {

/// Metres. The drone is a flat disc.
inline constexpr double kDroneRadius = 0.15;
/// The height at which it passes through a door.
inline constexpr double kUnderLintels = 1.75;

/// An AprilTag 36h11 that lies level on the middle of the robot, with its top to the front.
struct RobotTag {
  int id = 0;
  double size = 0.24;    ///< Metres, of its black square.
  double height = 0.35;  ///< Above the floor.
};

struct EscortOptions {
  Vec3 offset{0, 0, kUnderLintels};  ///< Ahead of the robot, to its left, and above the floor.
  RobotTag tag;

  double passing_height() const { return std::min(offset.z(), kUnderLintels); }
};

struct TagPicture {
  GreyImage image;
  Camera camera;
  Rigid3 odometry_from_camera = Rigid3::Identity();
  Nanoseconds time = 0;
};

/// The frame of the drone's odometry is level, and may start anywhere.
struct AirSensing {
  Nanoseconds time = 0;
  Rigid3 pose = Rigid3::Identity();
  std::optional<TagPicture> below;
  std::optional<DepthPicture> ahead;
};

struct AirCommand {
  Vec3 velocity{0, 0, 0};  ///< In the frame of its odometry.
  double turn = 0;
  bool touches_down = false;  ///< The autopilot is to sink straight down and switch off.
};

enum class FlightState {
  kTakingOff,
  kFollowing,
  kScouting,
  kReturning,
  kHovering,
  kSearching,
  kLanding,
  kLanded
};

/// "taking_off" and so on.
std::string_view name_of(FlightState state);

/// From the robot to the drone, in the frame of the robot's odometry.
struct Beacon {
  Nanoseconds time = 0;
  Rigid2 pose;
  Velocity velocity;     ///< From then on.
  Vec3 offset{0, 0, 0};  ///< As far as there is room for the one that was set.
  Polyline errand;       ///< A route to fly and look along, in place of keeping station.
  bool calls_down = false;
};

/// A depth picture in the drone's level frame, with z above the floor and without the robot.
struct AirView {
  std::vector<Eigen::Vector3f> points;
  RangeScan scan;  ///< What a level laser on the drone would have measured.
};

/// From the drone to the robot.
struct AirReport {
  Nanoseconds time = 0;
  FlightState state = FlightState::kTakingOff;
  std::string_view trouble;  ///< What made it land, if it was not called down.
  Rigid2 own_odometry;
  std::optional<Rigid2> pose;  ///< In the frame of the robot's odometry, once the tag was seen.
  double height = 0;
  double station_error = 0;  ///< Metres, as far as it knows.
  std::optional<AirView> view;
};

/// The robot's end of the link. Messages take time, and may be lost.
class AirLink {
 public:
  virtual ~AirLink() = default;

  virtual void tell(const Beacon& beacon) = 0;

  /// All that has come since the last call.
  virtual std::vector<AirReport> hear() = 0;
};

}  // namespace onplan
