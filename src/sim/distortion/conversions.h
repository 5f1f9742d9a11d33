// From the errors of the sensors to those of the map (Daher, 2020, section 3.2.2).
#pragma once

#include <vector>

#include "core/geometry.h"

namespace onplan {

/// One pose of a drive.
struct Halt {
  struct Sight {
    int landmark = 0;  ///< They are numbered in the order in which they are first seen.
    Vec2 point;        ///< As the robot measures it.
  };

  Vec2 step{0, 0};     ///< Its length and turn from the pose before.
  Vec2 counted{0, 0};  ///< The same by the wheels.
  std::vector<Sight> sights;
};

/// Metres by which a sight errs, as a spot of a plain wall is hard to find again.
inline constexpr double kSightSigma = 0.04;

/// Where an extended Kalman filter puts the landmarks (Smith, Self and Cheeseman, 1990).
std::vector<Vec2> landmarks_by_ekf(const Rigid2& start, std::span<const Halt> halts);

/// Where they come to lie if a tenth of the wheels' error reaches the map (Souza and others, 2008).
std::vector<Vec2> landmarks_by_shares(const Rigid2& start, std::span<const Halt> halts);

}  // namespace onplan
