// Written by `./run bench fit-decision`: a constant, and a weight for each indicator.
#pragma once

#include <array>

namespace onplan {

inline constexpr std::array kWeightsOfSurfaces{-6.3, 1.6, 34.8, 2.3, 6.7, -1.0};
inline constexpr std::array kWeightsOfPaths{4.0, 1.0, 0.0, 0.0, 0.0, 0.0};

}  // namespace onplan
