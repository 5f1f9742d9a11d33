// What a robot knows of where it is.
#pragma once

namespace onplan {

enum class RobotState {
  kSearching,  ///< It has no place that fits yet.
  kAmbiguous,  ///< Several fit, and it holds them all.
  kLocated,    ///< One fits well and clearly beats every other.
  kLost,       ///< It was located, what it sees no longer fits there, and it searches again.
};

}  // namespace onplan
