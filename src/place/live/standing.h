// How well a trail fits in one place, and the odds of one place against another.
#pragma once

#include "perceive/detection.h"
#include "place/live/chart.h"
#include "place/live/trail.h"
#include "place/refine.h"

namespace onplan {

struct Standing {
  Refined walls;
  Rigid2 plan_from_trail;  ///< Of the whole, taken as rigid.
  double log_odds = 0;     ///< From all but the walls: landmarks, and any hint.

  /// From 0 to 1: how far it shows that the site is as planned. The plan must explain nearly all
  /// that was seen, and that must be more than one room, which could fit by luck.
  double assurance() const {
    return std::clamp((walls.merit / walls.fit.seen - 0.75) / 0.15, 0.0, 1.0) *
           std::clamp((walls.fit.seen - 16) / 16, 0.0, 1.0);
  }
};

/// Settles the trail from a pose that may be `reach` metres off, and measures its fit.
Standing settle_trail(const ChartFloor& floor, const Evidence& trail,
                      std::span<const Glimpse> landmarks, const Rigid2& plan_from_trail,
                      double reach);

/// From the landmarks that the trail has seen, and those of the plan that it should have seen.
double log_odds_of_landmarks(const ChartFloor& floor, const Trail& trail,
                             const Rigid2& plan_from_trail);

/// Of `a` against `b`, given that one of the two is right.
double log_odds(const Standing& a, const Standing& b);

}  // namespace onplan
