// Draws floor plans from walls and doors, for the tests.
#pragma once

#include "core/region.h"

namespace onplan {

class Sketch {
 public:
  /// An empty sheet for a building that spans from the origin to `size`, in metres.
  explicit Sketch(const Vec2& size, double resolution = 0.05);

  /// Floor within an outer wall.
  void hall(const Vec2& low, const Vec2& high);
  /// A straight wall, with doorways whose middles lie at these distances from its start.
  void wall(const Vec2& from, const Vec2& to, std::initializer_list<double> doors = {},
            double thickness = 0.1);
  void column(const Vec2& middle, double width);
  void opening(const Vec2& from, const Vec2& to);

  const OccupancyMap& drawing() const { return drawing_; }

 private:
  void paint(const Rectangle& block, Occupancy value);

  OccupancyMap drawing_;
};

/// A storey of a small clinic, 34 by 22 metres.
OccupancyMap clinic_building();

}  // namespace onplan
