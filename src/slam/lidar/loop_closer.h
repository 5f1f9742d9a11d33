// Ties a submap to the earlier ones that saw the same place, and spreads the drift over the loop.
#pragma once

#include <optional>

#include "slam/lidar/lidar_map.h"

namespace onplan {

class LoopCloser {
 public:
  LoopCloser(LidarMap& map, const LidarOptions& options) : map_(map), options_(options) {}

  /// Looks for partners among the submaps before `end`. Returns how many saw the place from the
  /// same spot.
  size_t close_loops(int submap, int end);

  /// Ties two submaps whose poses are about as given, if their surfaces then agree.
  bool tie(int from, int to, const Rigid2& map_from_to);

 private:
  std::vector<double> distances_along_ties(int submap) const;
  double distance_between(int a, int b) const;
  void close_long_loop(int submap, int end);

  LidarMap& map_;
  LidarOptions options_;
  /// A large correction waits here for the next submap to call for the same.
  std::optional<Rigid2> proposed_;
};

}  // namespace onplan
