// A building as built: its plan, with walls moved, missing and added, doors shut and things about.
#pragma once

#include "core/random.h"
#include "plan/doorways.h"
#include "robot/routes.h"
#include "sim/options.h"

namespace onplan {

/// An upright prism. Lengths are metres.
struct Part {
  enum Origin { kPlanned, kExtraWall, kDoorLeaf, kClutter };
  static constexpr double kCeiling = 2.7;
  static constexpr double kLintel = 2.05;

  Origin origin = kPlanned;
  Element element;  ///< With its outline as built. That of a door is its opening.
  double height = kCeiling;

  // How it differs from the plan.
  bool missing = false;
  Vec2 shift{0, 0};
  double rotation = 0;
  Vec2 lean{0, 0};  ///< The further shift for each metre above the height of the plan's cut.

  bool stands() const { return !missing && element.is_obstacle(); }
};

struct Site {
  std::vector<Part> parts;        ///< The storey's elements in their order, then all that is added.
  std::vector<Doorway> doorways;  ///< As built.
  Raster<Ground> ground;          ///< As built.
};

Site build_site(const Storey& storey, const SimOptions& options);

/// The steps of `build_site`.
void leave_out_walls(const Storey& storey, const SimOptions& options, Site& site);
void misplace_elements(const Storey& storey, const SimOptions& options, Site& site);
void add_things(const SimOptions& options, Site& site);
void glaze_walls(const Storey& storey, const SimOptions& options, Site& site);
void add_barriers(const SimOptions& options, Site& site);

/// Square metres.
double floor_area_of(const Raster<Ground>& ground);

/// From all that is not floor.
Clearance clearance_on(const Raster<Ground>& ground);

/// A whole number that is on average so many for each 100 square metres of the floor.
int count_for(double rate, const Raster<Ground>& ground, Random& random);

}  // namespace onplan
