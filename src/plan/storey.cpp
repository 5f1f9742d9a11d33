#include "plan/storey.h"

#include "plan/inside.h"

namespace onplan {
namespace {

template <typename Chosen>
Region outlines_of(const std::vector<Element>& elements, Chosen chosen) {
  Region rings;
  for (const Element& element : elements) {
    if (chosen(element)) append(rings, element.outline);
  }
  return rings;
}

template <typename T>
void paint_with_edges(const Region& region, T value, Raster<T>& raster) {
  paint(region, value, raster);
  // An edge is inked only where the cell behind it is not, which leaves a thick wall its true size.
  const double cell = raster.frame.resolution;
  const Raster<T> filled = raster;
  for (const Segment& edge : edges_of(region)) {
    const Vec2 inwards = left_of(edge.direction());
    const int steps = 1 + static_cast<int>(3 * edge.length() / cell);
    for (int i = 0; i < steps; ++i) {
      const Vec2 point =
          edge.from + (i + 0.5) / steps * (edge.to - edge.from) + 1e-3 * cell * inwards;
      const Cell at = raster.frame.cell_at(point);
      if (raster.grid.contains(at) && filled.value_or(point + cell * inwards, value) != value)
        raster.grid[at] = value;
    }
  }
}

void add_faces(const Region& region, float firmness, const Raster<Ground>& ground, Surface& faces) {
  constexpr double kSpacing = 0.05;    // Metres.
  constexpr double kNarrowest = 0.12;  // Of a gap that a sensor sees into.
  const double spacing = std::max(kSpacing, ground.frame.resolution / 4);
  for (const Segment& edge : edges_of(region)) {
    const Vec2 normal = -left_of(edge.direction());
    const int steps = static_cast<int>(std::ceil(edge.length() / spacing - 0.2));
    for (int i = 0; i < steps; ++i) {
      const Vec2 point = edge.from + (i + 0.5) / steps * (edge.to - edge.from);
      const double ahead = std::max(kNarrowest, 1.5 * ground.frame.resolution);
      if (ground.value_or(point + ahead * normal, {}) == Ground::kWall) continue;
      faces.push_back({.position = point, .normal = normal, .firmness = firmness});
    }
  }
}

// Those that the design's own rooms leave uncovered.
void add_rooms(std::vector<Room> found, Storey& storey) {
  std::vector<Box2> boxes;
  for (const Room& room : storey.rooms) boxes.push_back(bounds_of(room.outline));
  for (Room& room : found) {
    const Box2 box = bounds_of(room.outline);
    Region near;
    for (size_t i = 0; i < boxes.size(); ++i) {
      if (boxes[i].intersects(box)) append(near, storey.rooms[i].outline);
    }
    if (near.empty() || area_of(intersected(room.outline, near)) < 0.1 * area_of(room.outline))
      storey.rooms.push_back(std::move(room));
  }
}

Raster<Ground> blank_ground(const Box2& bounds) {
  constexpr double kCell = 0.05;  // Metres.
  constexpr double kMostCells = 16e6;
  const Box2 sheet(bounds.min().array() - kWidestOpening, bounds.max().array() + kWidestOpening);
  const double coarseness =
      std::max(std::sqrt(sheet.volume() / kMostCells), sheet.sizes().maxCoeff() / 30'000);
  return Raster<Ground>::covering(sheet, kCell * std::ceil(coarseness / kCell), Ground::kOutside);
}

}  // namespace

void Storey::rescale(double factor) {
  const auto scale = [factor](Region& region) {
    for (Polyline& ring : region) {
      for (Vec2& point : ring) point *= factor;
    }
  };
  for (Element& element : elements) scale(element.outline);
  for (Room& room : rooms) scale(room.outline);
  for (Landmark& landmark : landmarks) {
    landmark.position *= factor;
    landmark.width *= factor;
  }
  GridFrame& frame = ground.frame;
  frame = {factor * frame.resolution,
           {factor * frame.world_from_grid.translation(), frame.world_from_grid.angle()}};
  Surface points = faces.points();
  for (SurfacePoint& face : points) {
    face.position *= factor;
    face.clearance *= static_cast<float>(factor);
  }
  faces = SurfaceMap(std::move(points));
}

void paint_obstacles(const std::vector<Element>& elements, Raster<Ground>& ground) {
  paint_with_edges(outlines_of(elements, std::mem_fn(&Element::is_obstacle)), Ground::kWall,
                   ground);
}

void complete_storey(Storey& storey, const Region& floor) {
  // Beams go through glass, so to see through it says little against a placement.
  constexpr float kGlassFirmness = 0.2F;
  const Region dividers = outlines_of(storey.elements, [](const Element& element) {
    return element.kind == ElementKind::kDoor ||
           (element.is_obstacle() && element.kind != ElementKind::kStair &&
            element.kind != ElementKind::kRailing);
  });
  if (dividers.empty()) return;
  storey.ground = blank_ground(bounds_of(dividers));
  Raster<std::uint8_t> shut{Mask(storey.ground.grid.width(), storey.ground.grid.height()),
                            storey.ground.frame};
  paint_with_edges<std::uint8_t>(dividers, 1, shut);
  Inside inside = find_inside(shut);
  storey.ground.grid =
      inside.cells.map([](int set) { return set != 0 ? Ground::kFloor : Ground::kOutside; });
  paint(floor, Ground::kFloor, storey.ground);
  paint_obstacles(storey.elements, storey.ground);
  add_rooms(std::move(inside.rooms), storey);

  const auto made_of = [&](bool glass) {
    return outlines_of(storey.elements, [glass](const Element& element) {
      return element.is_obstacle() && element.glass == glass;
    });
  };
  const Region opaque = enclosed_by(made_of(false));
  Surface faces;
  add_faces(opaque, 1, storey.ground, faces);
  add_faces(subtracted(made_of(true), opaque), kGlassFirmness, storey.ground, faces);
  storey.faces = SurfaceMap(std::move(faces));
}

}  // namespace onplan
