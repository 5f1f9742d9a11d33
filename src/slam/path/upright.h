// Which way is up in a walked path, and which of its stretches lie on floors. After Lu and others
// (2021), who take the principal axes of a floor's part; here those parts are found.
#pragma once

#include "capture/path/camera_path.h"

namespace onplan {

struct Upright {
  Vec3 up{0, 0, 1};
  double log_odds =
      0;  ///< That it is this way and not the opposite, which the positions cannot tell.
  bool is_guessed = false;  ///< The path runs so straight that its positions do not fix the roll.
  /// For each point, its floor from the lowest up, or -1 on stairs.
  std::vector<int> floor_of;
  std::vector<double> heights;  ///< Of each floor's points, along `up`.
};

/// `points` are about a step apart, in about metres. `turns` are the camera's orientations, if
/// known.
Upright find_upright(std::span<const Vec3> points, std::span<const Mat3> turns,
                     const std::optional<Vec3>& told);

}  // namespace onplan
