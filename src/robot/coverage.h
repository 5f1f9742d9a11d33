// Which parts of a storey a robot has seen from close by.
#pragma once

#include "core/grid.h"
#include "place/live/trail.h"
#include "robot/routes.h"

namespace onplan {

class Coverage {
 public:
  /// Metres within which a laser shows a wall well enough to measure it.
  static constexpr double kCloseView = 3;

  explicit Coverage(const Box2& sheet) : seen_(Raster<std::uint8_t>::covering(sheet, 0.25, 0)) {}

  /// The space just behind a surface counts as seen, or a robot would try to get inside a crate.
  void add(const Look& look, const Rigid2& plan_from_base);
  /// A point that a drone saw.
  void add(const Vec2& point) { mark({&point, 1}, seen_); }
  bool has_seen(const Vec2& point) const { return seen_.value_or(point, 1) != 0; }

 private:
  Raster<std::uint8_t> seen_;
};

}  // namespace onplan
