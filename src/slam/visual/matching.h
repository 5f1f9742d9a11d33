// Which features of two views, or of a view and the map, show the same spots.
#pragma once

#include "slam/visual/visual_map.h"

namespace onplan::visual {

struct Match {
  int first = 0;
  int second = 0;
};

/// By their looks alone. With `placed_only`, the second's features must have points.
std::vector<Match> match_by_looks(const View& first, const View& second, bool placed_only = false);

/// Of the features with no point yet.
std::vector<Match> match_on_epipolar_lines(const View& first, const View& second,
                                           const Rigid3& first_from_second);

struct Search {
  double radius = 0;  ///< In radians, beside each feature's own error.
  double ratio = 0;   ///< By which the best must beat the next, at another spot.
};

/// Features of the view (first) for those points (second) that should be in it. `expected` is told
/// how many should.
std::vector<Match> match_by_projection(const VisualMap& map, std::span<const int> points,
                                       const View& view, const Camera& camera, const Rigid3& pose,
                                       const Search& search, size_t* expected = nullptr);

}  // namespace onplan::visual
