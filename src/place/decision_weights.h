// Written by `./run bench fit-decision`: a constant, and a weight for each indicator.
#pragma once

#include <array>

namespace onplan {

inline constexpr std::array kWeightsOfSurfaces{-12.25, 1.62, 71.70, 3.68, 11.79, -2.92};
inline constexpr std::array kWeightsOfPaths{-2.47, 1.44, 1.24, -2.36, -1.06, 0.00};

}  // namespace onplan
