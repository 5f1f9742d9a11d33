// Plans and maps as coloured PNG pictures.
#pragma once

#include "core/trajectory.h"
#include "plan/plan.h"

namespace onplan {

struct PlacedPicture {
  std::string png;
  GridFrame frame;
  Cell size;
};

PlacedPicture draw_storey(const Storey& storey);

/// The inside alone, for a page that draws the walls itself.
PlacedPicture draw_floor(const Storey& storey);

/// An overlay for the storey, on which what is on the plan and what is not differ in colour.
PlacedPicture draw_seen(const OccupancyMap& seen, const Storey& storey);

/// A map by itself, with the path.
std::string draw_preview(const OccupancyMap& map, const Trajectory& path);

}  // namespace onplan
