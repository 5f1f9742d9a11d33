// Finds a robot on a plan while it drives: measurements in, pose and state out. Lengths are in
// metres, angles in radians and times in nanoseconds. The robot's base has x ahead and z up.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "onplan/error.h"
#include "onplan/robot_state.h"

namespace onplan {

struct Pose2 {
  double x = 0;
  double y = 0;
  double heading = 0;
};

/// Later releases add fields at the end.
struct LocalizerOptions {
  // NOLINTBEGIN(readability-redundant-member-init): -Wextra warns of a field left out without `{}`.
  std::string storey{};        ///< Where the robot is said to be. Checked, not trusted.
  double sensor_height = 0.3;  ///< Above the floor, at which a model is cut.
  std::optional<double> plan_resolution{};  ///< Metres a pixel of a picture.
  std::optional<double> plan_scale{};       ///< Of a PDF or SVG sheet: 100 stands for 1:100.
  std::string plan_units{};                 ///< Of a DXF or IFC file, such as "mm". Found if empty.
  // NOLINTEND(readability-redundant-member-init)
};

/// One sweep of a level 2D laser.
struct LaserScan {
  std::int64_t time = 0;
  double first_angle = 0;
  double angle_step = 0;          ///< Negative if it turns clockwise, as seen from above.
  std::vector<float> ranges;      ///< One that is NaN, 0 or not within the limits is left out.
  Pose2 mount;                    ///< The laser on the base.
  std::optional<Pose2> odometry;  ///< The base at that time, in any frame that stays put.
  float min_range = 0;
  float max_range = std::numeric_limits<float>::infinity();
};

enum class LandmarkKind { kDoor, kLift, kStairs };

struct Localization {
  struct Rival {
    std::string storey;
    Pose2 pose;
    double probability = 0;
  };

  RobotState state = RobotState::kSearching;
  /// Where the base may be, the likeliest first. While `kLocated` there is one: the answer.
  std::vector<Rival> rivals;
  /// Of the answer's x, y and heading, row after row.
  std::array<double, 9> covariance{};
};

/// Use each from one thread at a time.
class __attribute__((visibility("default"))) Localizer {
 public:
  /// Raises `InputError` for a plan that cannot be used, or whose scale is unknown.
  explicit Localizer(const std::filesystem::path& plan, const LocalizerOptions& options = {});
  ~Localizer();
  Localizer(Localizer&& other) noexcept;
  Localizer& operator=(Localizer&& other) noexcept;

  /// What was doubtful in the plan, such as a unit that had to be corrected.
  const std::vector<std::string>& warnings() const;

  /// Scans come in order of time. Raises `InputError` for one that is out of order or not finite.
  /// While it is not located, a call may search the plan, which takes tenths of a second.
  Localization update(const LaserScan& scan);

  /// The middle of a landmark that is in sight, in the base's frame. It counts at the next scan.
  void see(LandmarkKind kind, double x, double y);

  /// The robot is now said to be about there. That is checked, not trusted.
  void hint(const Pose2& pose, double radius = 1);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace onplan
