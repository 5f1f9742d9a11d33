// Written by `./run bench fit-decision`: a constant, and a weight for each indicator.
#pragma once

#include <array>

namespace onplan {

inline constexpr std::array kWeightsOfSurfaces{-11.97, 1.59, 71.05, 3.61, 11.44, -2.88};
inline constexpr std::array kWeightsOfPaths{-3.27, 0.95, 1.68, -4.93, 0.00, 0.00};

}  // namespace onplan
