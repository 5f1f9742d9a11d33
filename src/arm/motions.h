// Motions of the arm that stay within its limits and touch nothing.
#pragma once

#include "arm/arm.h"
#include "arm/collider.h"
#include "core/random.h"

namespace onplan {

class MotionPlanner {
 public:
  MotionPlanner(const ArmDescription& arm, std::uint64_t seed)
      : arm_(arm), collider_(make_collider(arm)), random_(seed) {}

  void surround(Surroundings surroundings) { collider_->surround(std::move(surroundings)); }

  /// The free postures that put the tool at one of those poses, the nearest first.
  std::vector<Joints> postures_for(std::span<const Rigid3> tools, const Joints& near);

  /// Straight in the joints if that is free, and else by RRT-Connect (Kuffner and LaValle, 2000).
  std::optional<ArmMotion> between(const Joints& from, const Joints& to);

  /// The tool goes straight, and keeps its attitude.
  std::optional<ArmMotion> shifted(const Joints& from, const Vec3& shift);

 private:
  using Way = std::vector<Joints>;

  Joints any_posture();
  bool is_clear(const Joints& from, const Joints& to);
  Way way_round(const Joints& from, const Joints& to);

  const ArmDescription& arm_;
  std::unique_ptr<Collider> collider_;
  Random random_;
};

}  // namespace onplan
