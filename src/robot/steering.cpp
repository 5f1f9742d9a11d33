#include "robot/steering.h"

namespace onplan {
namespace {

constexpr double kSafetyGap = 0.04;  // Metres: range noise, and what lies between two hits.
// Where there is room for it: the edge of a thing that a camera has seen is less certain.
constexpr double kComfortableGap = 0.1;

// How far a disc could go straight in that direction.
double free_way(double bearing, std::span<const Vec2> obstacles, double radius) {
  const Vec2 ahead = unit_vector(bearing);
  double way = kSteeringReach;
  for (const Vec2& point : obstacles) {
    const double overlap = square(radius) - square(cross(ahead, point));
    if (overlap > 0 && ahead.dot(point) > 0)
      way = std::min(way, ahead.dot(point) - std::sqrt(overlap));
  }
  return std::max(way, 0.0);
}

// The nearest bearing to that of the point in which the way is free, within so many swerves.
std::optional<double> open_bearing(const Vec2& point, std::span<const Vec2> obstacles,
                                   double radius, int most_swerves) {
  constexpr double kSwerve = radians(8);
  for (int i = 1; i <= 2 * most_swerves + 1; ++i) {
    const int swerves = i % 2 == 0 ? i / 2 : -(i / 2);
    const double bearing = wrap_angle(angle_of(point) + swerves * kSwerve);
    if (free_way(bearing, obstacles, radius) >= std::min(point.norm(), 0.25)) return bearing;
  }
  return std::nullopt;
}

}  // namespace

Velocity steer_towards(const Vec2& point, std::span<const Vec2> obstacles, const Body& body) {
  constexpr double kEagerness = 2.5;     // Of the turn, for each second.
  constexpr double kWidestArc = 0.6;     // Radians off course, beyond which it turns on the spot.
  constexpr double kStoppingTime = 0.8;  // Seconds.
  const double least = body.radius + kSafetyGap;
  std::optional<double> open = open_bearing(point, obstacles, body.radius + kComfortableGap, 3);
  if (!open) open = open_bearing(point, obstacles, least, 10);
  const double bearing = open.value_or(angle_of(point));
  const double safe = std::min(free_way(0, obstacles, least), 2 * point.norm()) / kStoppingTime;
  return {std::min(safe, body.speed * std::max(0.0, 1 - square(bearing / kWidestArc))),
          std::clamp(kEagerness * bearing, -body.turn_rate, body.turn_rate)};
}

Velocity follow_wall(double gap, std::span<const Vec2> obstacles, const Body& body) {
  constexpr double kLookAhead = 0.35;
  const Vec2 soon(gap / 2, gap / 4);  // A little to the left, so that it does not change walls.
  const auto nearest = std::ranges::min_element(
      obstacles, {}, [&](const Vec2& point) { return (point - soon).squaredNorm(); });
  if (nearest == obstacles.end()) return steer_towards({1, 0}, obstacles, body);
  const Vec2 inwards = (*nearest - soon).normalized();
  const double too_far = nearest->dot(inwards) - body.radius - gap;
  return steer_towards(too_far * inwards - kLookAhead * left_of(inwards), obstacles, body);
}

}  // namespace onplan
