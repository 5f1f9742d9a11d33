// Written by `./run bench fit-decision`: a constant, and a weight for each indicator.
#pragma once

#include <array>

namespace onplan {

inline constexpr std::array kWeightsOfSurfaces{-6.10, 1.25, 34.72, 2.91, 7.12, -1.52};
inline constexpr std::array kWeightsOfPaths{-3.27, 0.95, 1.68, -4.93, 0.00, 0.00};

}  // namespace onplan
