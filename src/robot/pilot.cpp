#include "robot/pilot.h"

#include <utility>

#include "robot/steering.h"

namespace onplan {
namespace {

constexpr double kRouteSpacing = 0.05;  // Metres.

}  // namespace

void Pilot::follow(const Polyline& route, Nanoseconds time) {
  points_ = {route.back()};
  for (size_t i = route.size() - 1; i > 0; --i) {
    const Polyline leg = Segment{route[i], route[i - 1]}.samples(kRouteSpacing);
    points_.insert(points_.end(), leg.begin(), leg.end());
  }
  planned_at_ = advanced_at_ = time;
}

bool Pilot::is_blocked(const Rigid2& pose, const Obstacles& obstacles) const {
  constexpr double kForesight = 2.5;  // Metres.
  const std::vector<Vec2> near = obstacles.near(pose, kForesight);
  const size_t count = std::min(points_.size(), static_cast<size_t>(kForesight / kRouteSpacing));
  return std::ranges::any_of(std::span(points_).last(count), [&](const Vec2& on_route) {
    const Vec2 own = pose.inverse() * on_route;
    return std::ranges::any_of(near, [&](const Vec2& point) {
      return (point - own).squaredNorm() < square(body_.radius);
    });
  });
}

std::optional<Velocity> Pilot::steer(const Rigid2& pose, Nanoseconds time, Obstacles& obstacles) {
  constexpr double kLookAhead = 0.35;  // Metres.
  constexpr double kArrived = 0.06;
  constexpr double kShortestUse = 1;  // Seconds of a route, since planning takes time too.
  const auto distance = [&] { return (points_.back() - pose.translation()).norm(); };
  // A robot that had to wait for another was not stuck.
  if (const Nanoseconds pause = time - std::max(std::exchange(steered_at_, time), planned_at_);
      pause > kSecond)
    advanced_at_ += pause;
  for (; points_.size() > 1 && distance() < kLookAhead; points_.pop_back()) advanced_at_ = time;
  if (points_.empty() || distance() < kArrived) return std::nullopt;
  if (to_seconds(time - advanced_at_) > kPi / body_.turn_rate + 2 * kLookAhead / body_.speed) {
    for (const double side : {-0.6, -0.3, 0.0, 0.3, 0.6}) {
      if (was_pushing_)
        obstacles.add_unseen(pose * Vec2((body_.radius + kRouteMargin) * unit_vector(side)));
    }
    return std::nullopt;
  }
  if (to_seconds(time - planned_at_) > kShortestUse && is_blocked(pose, obstacles))
    return std::nullopt;
  const Velocity velocity =
      steer_towards(pose.inverse() * points_.back(), obstacles.near(pose, kSteeringReach), body_);
  was_pushing_ = velocity.forward > body_.speed / 2;
  return velocity;
}

}  // namespace onplan
