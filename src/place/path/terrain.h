// A storey as a walker meets it: what each metre of a path costs, and what it earns.
//
// A line laid on a plan at random crosses walls at a rate that follows from how dense they are. A
// walk does not. So the log odds of a placement against chance grow by that rate with each metre,
// and fall with each wall that is crossed. They also grow where the plan explains the walk: where
// it threads a gap, or bends round a corner.
#pragma once

#include "match/score_field.h"
#include "place/path/habits.h"
#include "place/path/track.h"
#include "plan/storey.h"

namespace onplan {

class Terrain {
 public:
  /// Metres by which the cost is blurred, from the first stage of a refinement to the last.
  static constexpr std::array<double, 3> kBlurs{0.36, 0.18, 0.08};
  /// In a score field: what a probe has that neither earns nor costs, and the log odds of one
  /// point.
  static constexpr int kNeutralScore = 12;
  static constexpr double kOddsPerScore = 0.2;

  Terrain(const Storey& storey, const Habits& habits);

  const Habits& habits() const { return habits_; }

  /// The log odds against taking that step there.
  double cost(const Vec2& point, const PathStep& step, size_t blur) const;
  /// What a metre earns there, before the gain.
  double reward(const Vec2& point) const { return at(reward_, point); }
  double floor_area() const { return floor_area_; }
  Box2 bounds() const { return bounds_; }

  /// For probes that each stand for `stride` metres of path, and face the way that it runs.
  ScoreField score_field(double cell, double stride) const;

 private:
  float at(const Grid<float>& grid, const Vec2& point) const;
  float blockage_along(const Vec2& middle, const Vec2& half) const;

  Habits habits_;
  Box2 bounds_;
  Vec2 corner_;
  double cell_ = 0;
  double floor_area_ = 0;
  Grid<float> blockage_;  // From 0 in the open to 1 in a wall that must be there.
  std::array<Grid<float>, kBlurs.size()> costs_;
  std::array<Grid<float>, kBlurs.size()> closeness_;  // From 1 at a wall to nearly 0 an elbow off.
  Grid<float> reward_;
};

}  // namespace onplan
