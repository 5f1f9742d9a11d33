// One floor of a design, as a sensor at a given height meets it.
#pragma once

#include <optional>

#include "match/surface.h"
#include "plan/element.h"

namespace onplan {

enum class Ground : std::uint8_t { kOutside, kFloor, kWall };

struct Storey {
  std::string name;
  double elevation = 0;
  std::optional<double> cut_at;  ///< The z at which a model was cut.
  double grain = 0;              ///< Metres a pixel, if it was read from a picture.
  std::vector<Element> elements;
  std::vector<Landmark> landmarks;
  std::vector<Room> rooms;
  /// Where a robot cannot drive though its sensor sees nothing: low steps, and holes in the floor.
  Region hazards;

  Raster<Ground> ground;
  SurfaceMap faces;  ///< The sides of walls that a sensor could see.
  /// A level a few steps from another, with the same walls. The search takes only the other.
  bool is_duplicate = false;

  bool is_outside(const Vec2& point) const {
    return ground.value_or(point, Ground::kOutside) == Ground::kOutside;
  }

  /// Whether it is a wall that bears no load and has floor on both sides: what is built last.
  bool is_partition(const Element& element) const;

  /// Multiplies every length in the plane by `factor`.
  void rescale(double factor);
};

/// Works out the ground and the faces from the elements, and the rooms that are not yet there.
/// `floor` is what the design itself says is inside; what the walls enclose is added to it.
void complete_storey(Storey& storey, const Region& floor = {});

/// Paints what stands in a robot's way, so that even the thinnest wall leaves no gap.
void paint_obstacles(const std::vector<Element>& elements, Raster<Ground>& ground);

}  // namespace onplan
