// From a direction to a velocity that touches nothing. Obstacles are in the base's frame.
#pragma once

#include "robot/robot.h"

namespace onplan {

/// Metres within which obstacles matter to steering.
inline constexpr double kSteeringReach = 1.6;

/// Heads for the point, or as nearly as there is room, and slows so as to stop short of anything.
Velocity steer_towards(const Vec2& point, std::span<const Vec2> obstacles, const Body& body);

/// Keeps the nearest wall `gap` metres off on the left, or goes straight on until there is one.
Velocity follow_wall(double gap, std::span<const Vec2> obstacles, const Body& body);

}  // namespace onplan
