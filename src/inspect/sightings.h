// A capture as it lies on the plan, ready to be asked what stands where.
#pragma once

#include "place/placement.h"
#include "plan/storey.h"

namespace onplan {

/// Where a capture proves that nothing stands.
class OpenSpace {
 public:
  /// A map that others drew may be white along beams that had no return.
  explicit OpenSpace(OccupancyMap seen, bool may_hold_lost_beams = false);

  const OccupancyMap& map() const { return map_; }

  /// Seen free, and too far from anything seen to be the blur of it.
  bool is_clear(const Vec2& point) const {
    const Cell cell = map_.frame.cell_at(point);
    return map_.grid.value_or(cell, {}) == Occupancy::kFree && near_obstacle_[cell] == 0;
  }

  /// Whether nothing was seen on the line, and most of it was seen free.
  bool is_open(const Segment& line) const;
  /// Whether something was seen on it.
  bool is_blocked(const Segment& line) const;
  /// Whether beams that ended on something can have run along the line, either way.
  bool is_proven(const Segment& line) const;

 private:
  OccupancyMap map_;
  bool may_hold_lost_beams_;
  Mask near_obstacle_;
};

double share_of_floor_seen(const Raster<Ground>& ground, const OccupancyMap& seen);

struct Sightings {
  Sightings(const Evidence& evidence, const Placement& placement);

  SurfaceMap surface;         ///< Of all pieces in their order, in the plan's frame.
  std::vector<int> piece_of;  ///< For each of its points.
};

}  // namespace onplan
