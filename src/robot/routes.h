// Routes for a round robot, by A* (Hart and others, 1968) on a grid. They keep to the middle of a
// passage where that costs little. Each is a list of waypoints that starts where the robot is.
#pragma once

#include <functional>
#include <optional>

#include "core/grid.h"
#include "core/polyline.h"

namespace onplan {

/// Metres from each cell to the nearest thing that a robot must not touch.
using Clearance = Raster<float>;

/// Sets the cells of those points that lie on the raster.
void mark(std::span<const Vec2> points, Raster<std::uint8_t>& raster);

Clearance clearance_of(const Raster<std::uint8_t>& blocked);
/// What is unknown counts as blocked.
Clearance clearance_of(const OccupancyMap& map);

/// What a metre costs with so many metres to spare: 1 in the open, and more close to things.
double toll_factor(double spare);

/// A robot that starts too close to something may move away from it.
std::optional<Polyline> find_route(const Clearance& clearance, const Vec2& from, const Vec2& to,
                                   double radius);

std::optional<Polyline> route_to_nearest(const Clearance& clearance, const Vec2& from,
                                         double radius,
                                         const std::function<bool(const Cell&)>& is_goal);

/// To the cell that is worth most, given the metres to it. None if none is worth more than 0.
std::optional<Polyline> route_to_best(const Clearance& clearance, const Vec2& from, double radius,
                                      const std::function<double(const Cell&, double)>& worth);

/// The least on the way.
double clearance_along(const Clearance& clearance, const Polyline& route);

}  // namespace onplan
