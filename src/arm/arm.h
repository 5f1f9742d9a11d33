// What a mission needs of an arm, simulated or real. It moves while the robot goes on scanning.
#pragma once

#include "arm/description.h"
#include "perceive/depth_picture.h"

namespace onplan {

/// Postures at even steps of time, the first of which is now.
struct ArmMotion {
  static constexpr double kStep = 0.05;  ///< Seconds.

  std::vector<Joints> postures;

  double seconds() const { return kStep * static_cast<double>(postures.size() - 1); }
};

struct ArmState {
  Joints joints;
  double opening = 0;  ///< Metres between the fingers.
};

class Arm {
 public:
  virtual ~Arm() = default;

  virtual const ArmDescription& description() const = 0;

  /// None if it has gone stale.
  virtual std::optional<ArmState> state() = 0;

  /// In place of any motion that is under way.
  virtual void move(const ArmMotion& motion) = 0;

  /// The fingers stop at whatever is in their way, and go on pressing.
  virtual void grip(double opening) = 0;

  /// The newest picture, in the camera's own frame. None if it has gone stale.
  virtual std::optional<DepthPicture> photograph() = 0;
};

}  // namespace onplan
