// Recognises a place: finds a stretch of one map in a part of another, or says that it cannot.
#pragma once

#include "match/search.h"
#include "slam/lidar/lidar_map.h"
#include "slam/occupancy.h"

namespace onplan {

/// Some submaps taken as one rigid thing, in their map's frame.
struct Stretch {
  Stretch(const LidarMap& map, std::span<const int> submaps, const LidarOptions& options);

  SurfaceMap surface;
  OccupancyMap occupancy;
};

/// How far `seen` may be from where it belongs.
struct Doubt {
  Vec2 pivot{0, 0};
  double metres = 0;
  double angle = 0;
};

/// `known_from_seen`, if exactly one pose within the doubt makes the walls of the two agree, with
/// few walls of either standing in the other's free space.
std::optional<Rigid2> recognise(const Stretch& known, const Stretch& seen, const Doubt& doubt,
                                const LidarOptions& options);

}  // namespace onplan
