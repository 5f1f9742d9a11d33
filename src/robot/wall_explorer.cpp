#include "robot/wall_explorer.h"

#include <utility>

#include "robot/routes.h"
#include "robot/steering.h"

namespace onplan {

void WallExplorer::begin(Phase phase, Nanoseconds time) {
  phase_ = phase;
  since_ = time;
}

bool WallExplorer::route_to_landmark(const Rigid2& pose, const Rival& best, Nanoseconds time) {
  constexpr double kSight = 2;  // Metres.
  constexpr double kReach = 25;
  const ChartFloor& floor = chart_.floor_of(best.storey);
  const Rigid2 plan_from_odometry = best.pose * pose.inverse();
  const Landmark* goal = nullptr;
  const auto rank = [&](const Landmark& landmark) {
    return std::pair(std::ranges::count(floor.landmarks, landmark.kind, &Landmark::kind),
                     (landmark.position - best.pose.translation()).norm());
  };
  for (const Landmark& landmark : floor.landmarks) {
    const auto is_near = [&](const Vec2& place) {
      return (plan_from_odometry * place - landmark.position).norm() < kSight;
    };
    if (rank(landmark).second < kReach && std::ranges::none_of(passed_, is_near) &&
        (goal == nullptr || rank(landmark) < rank(*goal)))
      goal = &landmark;
  }
  if (goal == nullptr) return false;
  const Vec2 target = plan_from_odometry.inverse() * goal->position;
  const Box2 way = Box2(target).extend(pose.translation());
  auto blocked = Raster<std::uint8_t>::covering(
      {way.min().array() - 2 * kSight, way.max().array() + 2 * kSight}, 0.07, 0);
  for (int y = 0; y < blocked.grid.height(); ++y) {
    for (int x = 0; x < blocked.grid.width(); ++x)
      blocked.grid(x, y) =
          floor.unseen_dangers.value_or(plan_from_odometry * blocked.frame.centre({x, y}), 1);
  }
  obstacles_.draw(blocked);
  const std::optional<Polyline> route = route_to_nearest(
      clearance_of(blocked), pose.translation(), body_.radius + kRouteMargin,
      [&](const Cell& cell) { return (blocked.frame.centre(cell) - target).norm() < kSight / 2; });
  if (route) pilot_.follow(*route, time);
  return route.has_value();
}

Velocity WallExplorer::steer(const Look& look, const Belief& belief) {
  constexpr size_t kFewMatches = 6;
  constexpr double kPatience = 25;    // Metres at full speed with no new landmark.
  constexpr double kWideGap = 0.5;    // Metres, from which the camera sees the doors on both sides.
  constexpr double kCloseGap = 0.14;  // Which leads through them.
  const Rigid2 pose = look.odometry.value_or(Rigid2());
  obstacles_.add(look, pose);
  obstacles_.forget_beyond(pose.translation(), 10);
  if (passed_.empty() || (passed_.back() - pose.translation()).norm() > 0.5)
    passed_.push_back(pose.translation());
  const bool has_few = !belief.rivals.empty() && belief.rivals.size() < kFewMatches;
  if (std::exchange(landmarks_, belief.landmarks) != belief.landmarks || !since_) {
    begin(has_few ? Phase::kSeeking : Phase::kFollowing, look.time);
    pilot_.stop();
  }
  const double elapsed = to_seconds(look.time - since_.value_or(look.time));
  const std::vector<Vec2> near = obstacles_.near(pose, kSteeringReach);
  switch (phase_) {
    case Phase::kSeeking:
      if (elapsed > kPatience / body_.speed || !has_few) break;
      if (const auto velocity = pilot_.steer(pose, look.time, obstacles_)) return *velocity;
      if (route_to_landmark(pose, belief.rivals[0], look.time)) return {};
      break;
    case Phase::kFollowing:
      if (elapsed < kPatience / body_.speed)
        return follow_wall(hugs_ ? kCloseGap : kWideGap, near, body_);
      break;
    case Phase::kRecovering:
      // The quarter more faces it away from a wall that may be a mere island.
      if (elapsed > 2.5 * kPi / body_.turn_rate) begin(Phase::kLeaving, look.time);
      return {0, -body_.turn_rate};
    case Phase::kLeaving:
      if (elapsed > 1.5 / body_.speed) begin(Phase::kFollowing, look.time);
      return steer_towards({1, 0}, near, body_);
  }
  hugs_ ^= phase_ == Phase::kFollowing;
  begin(Phase::kRecovering, look.time);
  return {};
}

}  // namespace onplan
