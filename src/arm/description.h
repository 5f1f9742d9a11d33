// A base with an arm of six hinges, a gripper of two fingers and a depth camera, as URDF or MJCF
// describes it. docs/crews.md says what such a file must have.
#pragma once

#include <array>
#include <filesystem>
#include <string>

#include "core/motion.h"

namespace onplan {

/// Radians, from the base outwards.
using Joints = Vec6;

/// All is in the base's frame, with every joint at zero.
struct ArmDescription {
  struct Hinge {
    std::string name;
    Vec3 anchor;
    Vec3 axis;
  };
  struct Finger {
    std::string name;
    double open = 0;  ///< Its joint's value. It is shut at zero.
  };

  std::array<Hinge, 6> hinges;
  Joints low;
  Joints high;
  std::array<Finger, 2> fingers;
  /// Between the fingertips, with z pointing out of the hand and y the way that they close.
  Rigid3 tool;
  Rigid3 camera;
  std::string mjcf;  ///< As MuJoCo writes it, whatever it was read from.

  double widest() const { return std::abs(fingers[0].open) + std::abs(fingers[1].open); }
};

/// With no file, the bundled one. Raises an error if onplan was built without MuJoCo.
ArmDescription read_arm(const std::filesystem::path& file);

}  // namespace onplan
