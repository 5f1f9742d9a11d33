// A plan made ready for robots that look for themselves on it. Several may share one.
#pragma once

#include "match/score_field.h"
#include "plan/plan.h"

namespace onplan {

struct ChartFloor {
  size_t index = 0;  ///< Of its storey in the plan.
  const Storey* storey = nullptr;
  /// The same, with faces across the doorways that it costs nothing to see through.
  Storey with_doors;
  std::vector<Landmark> landmarks;
  ScoreField field;             ///< With a further channel for each of `kSeenKinds`.
  Raster<std::uint8_t> opaque;  ///< What stops a beam.
  /// Where a robot must not go though no beam warns it: glass, hazards and the outside.
  Raster<std::uint8_t> unseen_dangers;

  /// The nearest landmark of the kind, if there is any.
  const Landmark* nearest(ElementKind kind, const Vec2& point) const;
};

class Chart {
 public:
  /// The plan must outlive it. With no storeys named, it takes all.
  Chart(const Plan& plan, std::vector<size_t> storeys);

  /// Takes all storeys, and first the one that the robot is said to be on, if any is.
  static Chart with_hint(const Plan& plan, std::vector<size_t> named);

  const Plan& plan() const { return *plan_; }
  const std::vector<ChartFloor>& floors() const { return floors_; }
  bool is_against_hint(size_t storey) const { return has_hint_ && storey != floors_[0].index; }
  const ChartFloor& floor_of(size_t storey) const {
    return *std::ranges::find(floors_, storey, &ChartFloor::index);
  }

 private:
  const Plan* plan_;
  std::vector<ChartFloor> floors_;
  bool has_hint_ = false;
};

}  // namespace onplan
