// What is known beforehand about a placement, and the numbers that shape it.
#pragma once

#include <optional>
#include <vector>

#include "core/geometry.h"
#include "core/time.h"

namespace onplan {

/// The capture passes through this circle of the plan.
struct Hint {
  Vec2 centre{0, 0};
  double radius = 5;
};

/// At that time, the path was at that point of the plan.
struct Pin {
  Nanoseconds time = 0;
  Vec2 on_plan{0, 0};
  double sigma = 0.01;  ///< Metres.
};

struct PlaceOptions {
  std::optional<Hint> near;
  std::vector<size_t> storeys;  ///< Those to search. All, if it is empty.
  bool free_scale = false;      ///< Taken as set where the plan's own scale is unknown.
  bool may_stretch = true;      ///< By a few per cent, though the scale is not free.
  /// `storeys` is a person's word, which gives way to a far better fit on another.
  bool storeys_are_hint = false;

  double scale = 1;  ///< Of the plan to the capture, unless it is free.
  /// If set, only poses within a few cells of this one are searched.
  std::optional<Similarity2> around;

  /// That the capture is on this plan, from what other parts of it have shown.
  double log_odds_beforehand = 0;

  std::vector<Pin> pins;
  double metric_chance = 0.5;  ///< That a bare path is in metres, as that of a lidar or an IMU is.

  /// Metres a cell of the search: fine enough to tell a door from a wall.
  double cell = 0.2;
  /// Large captures are bent by more than that, so their cell grows to this share of their radius.
  double cell_per_radius = 1.0 / 60;
  /// The same where the scale is unknown, in which case it is also the step from scale to scale.
  double scale_step = 1.0 / 30;
  /// Where the scale is unknown, the plan is taken to be at most this many times the capture's
  /// size.
  double largest_plan_ratio = 20;
  /// And the capture's unit to lie between these.
  double least_scale = 0;
  double greatest_scale = 1e9;
  /// Surface points that the search moves about. More do not change its ranking, and for the coarse
  /// cells of an unknown scale half are enough.
  size_t probes = 400;
  /// Placements that are compared, if they score this share of the best in the search. A short
  /// stretch of corridor fits in dozens. A large capture gets fewer, as each costs more.
  size_t candidates = 40;
  double rival_share = 0.85;
  /// Placements that score less in the search are of no interest. Raising it saves time.
  double least_score = 0.2;
  /// Metres by which two placements must differ to be two answers.
  double separation = 0.8;

  /// Metres by which a wall as built and seen may miss the plan's and still pull in full.
  double tolerance = 0.05;
  /// The share of a wall's support that a surface has which runs beside it, up to 0.36 m off.
  double moved_support = 0;
  /// Metres of open space that a face needs before it. Less is the inside of a double-lined wall.
  double clearance = 0.3;
};

}  // namespace onplan
