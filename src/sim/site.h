// A building as built: its plan, with walls moved, missing and added, doors shut and things about.
#pragma once

#include <array>

#include "core/random.h"
#include "plan/plan.h"
#include "sim/options.h"

namespace onplan {

struct Block {
  Rigid2 pose;      ///< Of its middle.
  Vec2 size{0, 0};  ///< Along its x and y.

  std::array<Vec2, 4> corners() const;
  /// Calls `visit` for each cell whose centre lies within `margin` of the block.
  void for_each_cell(const GridFrame& frame, double margin,
                     const std::function<void(const Cell&)>& visit) const;
};

struct SiteChange {
  enum Kind { kMovedWall, kMissingWall, kExtraWall, kShutDoor, kClutter };

  Kind kind;
  Block block;        ///< For a moved or missing wall, where the plan has it.
  Vec2 offset{0, 0};  ///< Of a moved wall.
};

struct Site {
  Raster<std::uint8_t> solid;  ///< What stands as planned.
  std::vector<Block> blocks;   ///< All else that stands, exactly and not in cells.
  std::vector<SiteChange> changes;

  /// The distance to the first solid cell, or infinity beyond `limit`.
  double distance_to_solid(const Vec2& from, const Vec2& direction, double limit) const;
};

Site build_site(const Storey& storey, const SimOptions& options, Random& random);

}  // namespace onplan
