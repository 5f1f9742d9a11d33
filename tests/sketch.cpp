#include "sketch.h"

namespace onplan {
namespace {

constexpr double kOuterWall = 0.3;
constexpr double kDoorWidth = 1;

Rectangle strip(const Vec2& from, const Vec2& to, double longer, double thickness) {
  return {{(from + to) / 2, angle_of(to - from)}, {(to - from).norm() + longer, thickness}};
}

}  // namespace

Sketch::Sketch(const Vec2& size, double resolution)
    : drawing_(OccupancyMap::covering({Vec2(-1, -1), size + Vec2(1, 1)}, resolution,
                                      Occupancy::kUnknown)) {}

void Sketch::paint(const Rectangle& block, Occupancy value) {
  onplan::paint({block.ring()}, value, drawing_);
}

void Sketch::hall(const Vec2& low, const Vec2& high) {
  const Rigid2 middle((low + high) / 2, 0);
  paint({middle, (high - low).array() + kOuterWall}, Occupancy::kOccupied);
  paint({middle, (high - low).array() - kOuterWall}, Occupancy::kFree);
}

void Sketch::wall(const Vec2& from, const Vec2& to, std::initializer_list<double> doors,
                  double thickness) {
  paint(strip(from, to, thickness, thickness), Occupancy::kOccupied);
  const Vec2 along = (to - from).normalized();
  for (const double distance : doors) {
    opening(from + (distance - kDoorWidth / 2) * along, from + (distance + kDoorWidth / 2) * along);
  }
}

void Sketch::column(const Vec2& middle, double width) {
  paint({{middle, 0}, {width, width}}, Occupancy::kOccupied);
}

void Sketch::opening(const Vec2& from, const Vec2& to) {
  paint(strip(from, to, 0, kOuterWall + 0.01), Occupancy::kFree);
}

OccupancyMap clinic_building() {
  Sketch sketch({34, 22});
  sketch.hall({0, 0}, {34, 12});
  sketch.hall({20, 12}, {34, 22});
  sketch.opening({20.15, 12}, {26, 12});

  // Consulting rooms on both sides of a corridor.
  sketch.wall({0, 4.8}, {20, 4.8}, {2.8, 4.6, 10.2, 12.2, 18.4});
  for (const double x : {3.6, 7.2, 11.2, 15.4, 20.0}) sketch.wall({x, 0}, {x, 4.8});
  sketch.wall({0, 7.2}, {20, 7.2}, {1.2, 8.4, 10.4, 15.2, 18.6});
  for (const double x : {5.4, 9.4, 13.6, 17.2, 20.0}) sketch.wall({x, 7.2}, {x, 12});

  // The waiting hall, with the stair core and a slanted reception desk.
  for (const double x : {23.5, 27.0}) sketch.column({x, 4}, 0.4);
  sketch.column({23.5, 8.4}, 0.4);
  sketch.wall({30, 0}, {30, 5.4}, {4.2}, 0.2);
  sketch.wall({30, 5.4}, {34, 5.4}, {}, 0.2);
  sketch.wall({28.4, 12}, {31.6, 8.8});

  // The wing of treatment rooms.
  sketch.wall({26, 12}, {26, 22}, {1.6, 5.4, 8.4});
  for (const double y : {15.6, 18.6}) sketch.wall({26, y}, {34, y}, {6.4});
  sketch.wall({20, 17.4}, {23.6, 17.4});
  sketch.wall({23.6, 17.4}, {23.6, 22}, {1.1});
  return sketch.drawing();
}

}  // namespace onplan
