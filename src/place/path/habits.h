// How people walk, as log odds. The figures are a logistic fit of true placements against all
// others, rounded; docs/paths.md says on what.
#pragma once

namespace onplan {

struct Habits {
  double log_chance;           ///< Of such a site, beforehand.
  double share_of_partitions;  ///< How much they count, beside structure.

  // Costs for each metre. That in a wall counts again, `core` times, deep in structure.
  double in_wall;
  double core;
  double beside_wall;

  double elbow;                    ///< Metres at which a walker passes things.
  double per_metre_of_gap;         ///< Earned with something at either elbow, as in a doorway.
  double per_radian_round_corner;  ///< Earned with something at the inner elbow.
  double per_cramped_halt;         ///< The cost of halting against a wall.

  double gain;  ///< On what a metre earns for the walls that it avoids.
  double pull;  ///< The share of that by which the fit favours a larger path.
  /// For each metre of a long walk. Offices repeat, so such a walk fits a wrong floor in part.
  double toll;

  /// The walk may go out of the building, or beyond what the plan shows of it. A path of any size
  /// could then hang off the plan, so this is only for one in metres.
  bool may_leave = false;
};

/// Among finished rooms, a walker goes from halt to halt by the shortest easy way.
inline constexpr Habits kAmongRooms{.log_chance = 0,
                                    .share_of_partitions = 1,
                                    .in_wall = 12,
                                    .core = 1,
                                    .beside_wall = 2,
                                    .elbow = 0.45,
                                    .per_metre_of_gap = 3.6,
                                    .per_radian_round_corner = 3.6,
                                    .per_cramped_halt = 5,
                                    .gain = 1.7,
                                    .pull = 0.3,
                                    .toll = 0.4};

/// In a shell, the partitions may or may not be there, and a walker roams with a wider berth.
inline constexpr Habits kInShell{.log_chance = -1.5,
                                 .share_of_partitions = 0.08,
                                 .in_wall = 6,
                                 .core = 2,
                                 .beside_wall = 0.3,
                                 .elbow = 0.9,
                                 .per_metre_of_gap = 0,
                                 .per_radian_round_corner = 2.2,
                                 .per_cramped_halt = 0,
                                 .gain = 1,
                                 .pull = 0,
                                 .toll = 0};

constexpr Habits in_and_out(Habits habits) {
  habits.log_chance -= 1;
  habits.may_leave = true;
  return habits;
}

}  // namespace onplan
