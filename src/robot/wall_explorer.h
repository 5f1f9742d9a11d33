// The exploration of Zhao and Cheah (2023, section 3.2). The robot follows the left wall. Once few
// matches remain, it trusts the best and makes for the nearest landmark of the rarest kind. If that
// brings no new landmark in time, it looks all round and goes back to the wall.
#pragma once

#include "robot/explorer.h"
#include "robot/pilot.h"

namespace onplan {

class WallExplorer : public Explorer {
 public:
  WallExplorer(const Chart& chart, const Body& body) : chart_(chart), body_(body), pilot_(body) {}

  Velocity steer(const Look& look, const Belief& belief) override;

 private:
  enum class Phase { kFollowing, kSeeking, kRecovering, kLeaving };

  void begin(Phase phase, Nanoseconds time);
  bool route_to_landmark(const Rigid2& pose, const Rival& best, Nanoseconds time);

  const Chart& chart_;
  Body body_;
  Pilot pilot_;
  Phase phase_ = Phase::kFollowing;
  std::optional<Nanoseconds> since_;
  bool hugs_ = false;
  size_t landmarks_ = 0;
  std::vector<Vec2> passed_;  // In the frame of the odometry.
};

}  // namespace onplan
