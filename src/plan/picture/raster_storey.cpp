#include "plan/picture/raster_storey.h"

#include <algorithm>

#include "core/morphology.h"
#include "core/outlines.h"
#include "core/parallel.h"
#include "match/faces.h"
#include "plan/drawing/interpret.h"

namespace onplan {
namespace {

// Whether a grey cell lies in a line across the floor, as marks a door in some plans.
bool is_threshold(const Grid<Occupancy>& cells, const Cell& cell) {
  constexpr int kWidest = 4;
  const auto reaches_paper = [&](const Cell& step) {
    int i = 1;
    while (i < kWidest && cells.value_or(cell + i * step, {}) == Occupancy::kUnknown) ++i;
    return cells.value_or(cell + i * step, {}) == Occupancy::kFree;
  };
  return (reaches_paper({1, 0}) && reaches_paper({-1, 0})) ||
         (reaches_paper({0, 1}) && reaches_paper({0, -1}));
}

Grid<Ground> read_ground(const Grid<Occupancy>& cells) {
  const Mask near_ink = dilate(mask_of(cells, Occupancy::kOccupied), 1);
  const Mask near_paper = dilate(mask_of(cells, Occupancy::kFree), 1);
  const auto ground_at = [&](const Cell& cell) {
    if (cells[cell] == Occupancy::kOccupied) return Ground::kWall;
    if (cells[cell] == Occupancy::kFree || is_threshold(cells, cell)) return Ground::kFloor;
    const bool soft_edge = near_ink[cell] != 0 && near_paper[cell] != 0;
    return soft_edge ? Ground::kWall : Ground::kOutside;
  };
  Grid<Ground> ground(cells.width(), cells.height());
  for (int y = 0; y < cells.height(); ++y) {
    for (int x = 0; x < cells.width(); ++x) ground(x, y) = ground_at({x, y});
  }
  return ground;
}

// Where ink borders little of the floor, the walls are drawn in grey.
bool has_grey_walls(const Grid<Ground>& ground) {
  std::array<size_t, 3> beside_floor{};
  for (int y = 1; y < ground.height(); ++y) {
    for (int x = 1; x < ground.width(); ++x) {
      if (ground(x, y) != Ground::kFloor) continue;
      ++beside_floor[static_cast<size_t>(ground(x - 1, y))];
      ++beside_floor[static_cast<size_t>(ground(x, y - 1))];
    }
  }
  return beside_floor[static_cast<size_t>(Ground::kOutside)] >
         beside_floor[static_cast<size_t>(Ground::kWall)];
}

// In cells. Only narrow gaps matter, such as that between the two lines of one wall.
float clearance_of(const SurfacePoint& face, const Mask& solid) {
  constexpr double kFarEnough = 64;
  float clearance = std::numeric_limits<float>::infinity();
  walk_ray(face.position + face.normal, face.normal, kFarEnough,
           [&](const Cell& cell, double distance) {
             if (solid.value_or(cell, 0) != 0) clearance = static_cast<float>(distance + 1);
             return std::isinf(clearance);
           });
  return clearance;
}

// Where walls and the outside are one grey, a wall is as much of it as borders the floor.
Mask rim_of(Mask solid) {
  const Mask core = erode(solid, 3);
  for (size_t i = 0; i < core.cells().size(); ++i) solid.cells()[i] -= core.cells()[i];
  return solid;
}

// Two lines with a little grey between them are the faces of one wall.
Mask with_cores(const Mask& solid, const Mask& not_floor, double resolution) {
  constexpr double kThickestCore = 0.4;  // Metres.
  const int radius =
      std::clamp(static_cast<int>(std::lround(kThickestCore / 2 / resolution)), 1, 40);
  Mask closed = erode(dilate(solid, radius), radius);
  for (size_t i = 0; i < closed.cells().size(); ++i)
    closed.cells()[i] = solid.cells()[i] | (closed.cells()[i] & not_floor.cells()[i]);
  return closed;
}

Surface faces_of(const Mask& solid, const Mask& not_floor, const GridFrame& frame) {
  // However large the sheet, some thousands of points across it are enough.
  const int stride = 1 + std::max(solid.width(), solid.height()) / 4000;
  Surface faces;
  for (const SurfacePoint& face : trace_faces(solid, {.roughness = 1.3, .stride = stride})) {
    if (not_floor.value_or(floor_cell(face.position + 0.25 * face.normal), 1) != 0) continue;
    faces.push_back({frame.to_world(face.position), frame.world_from_grid.rotate(face.normal), true,
                     clearance_of(face, solid) * static_cast<float>(frame.resolution)});
  }
  return faces;
}

void mark_open_air(const Mask& not_floor, Grid<Ground>& ground) {
  const Mask air = open_air(not_floor);
  for (size_t i = 0; i < air.cells().size(); ++i) {
    if (air.cells()[i] != 0) ground.cells()[i] = Ground::kOutside;
  }
}

}  // namespace

Storey raster_storey(std::string name, const OccupancyMap& drawing) {
  const GridFrame& frame = drawing.frame;
  Grid<Ground> ground = read_ground(drawing.grid);
  const Mask not_floor =
      ground.map([](Ground cell) -> std::uint8_t { return cell != Ground::kFloor; });
  const bool grey_walls = has_grey_walls(ground);
  const Mask solid = grey_walls ? not_floor : mask_of(ground, Ground::kWall);

  Storey storey;
  SurfaceMap faces;
  in_parallel(
      {[&] {
         const Region walls = trace_region(
             {grey_walls ? rim_of(solid) : with_cores(solid, not_floor, frame.resolution), frame});
         storey = storey_of_walls(walls);
       },
       [&] {
         faces = SurfaceMap(faces_of(solid, not_floor, frame));
         mark_open_air(not_floor, ground);
       }});
  // The ground and the faces stay those of the pixels, which know the outside by its grey.
  storey.name = std::move(name);
  storey.ground = {std::move(ground), frame};
  storey.faces = std::move(faces);
  return storey;
}

}  // namespace onplan
