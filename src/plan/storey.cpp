#include "plan/storey.h"

#include "core/parallel.h"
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

// A wall that is thinner than a cell may cover no cell's centre, so its edges are inked too.
template <typename T, typename Chosen>
void paint_unbroken(const std::vector<Element>& elements, Chosen chosen, T value,
                    Raster<T>& raster) {
  paint(outlines_of(elements, chosen), value, raster);
  const GridFrame& frame = raster.frame;
  for (const Element& element : elements) {
    if (!chosen(element) ||
        2 * area_of(element.outline) > 1.2 * frame.resolution * perimeter_of(element.outline))
      continue;
    for (const Segment& edge : edges_of(element.outline)) {
      const Vec2 from = frame.to_cells(edge.from) + 1e-3 * left_of(edge.direction());
      const Vec2 run = frame.to_cells(edge.to) - frame.to_cells(edge.from);
      walk_ray(from + 1e-3 * run.normalized(), run.normalized(), run.norm() - 2e-3,
               [&](const Cell& cell, double /*distance*/) {
                 if (raster.grid.contains(cell)) raster.grid[cell] = value;
                 return true;
               });
    }
  }
}

void add_faces(const Region& region, float firmness, const Raster<Ground>& ground, Surface& faces) {
  constexpr double kSpacing = 0.05;    // Metres.
  constexpr double kNarrowest = 0.12;  // Of a gap that a sensor sees into.
  const double spacing = std::max(kSpacing, ground.frame.resolution / 4);
  for (const Segment& edge : edges_of(region)) {
    const Vec2 normal = edge.outwards();
    const int steps = static_cast<int>(std::ceil(edge.length() / spacing - 0.2));
    for (int i = 0; i < steps; ++i) {
      const Vec2 point = edge.from + (i + 0.5) / steps * (edge.to - edge.from);
      const double ahead = std::max(kNarrowest, 1.5 * ground.frame.resolution);
      if (ground.value_or(point + ahead * normal, {}) == Ground::kWall) continue;
      faces.push_back({.position = point, .normal = normal, .firmness = firmness});
    }
  }
}

// Partitions go up last, so to have seen through one says less against a placement.
Surface with_soft_partitions(Surface faces, const Storey& storey) {
  constexpr float kPartitionFirmness = 0.5F;
  const SurfaceMap index(faces);
  for (const Element& element : storey.elements) {
    if (element.glass || !storey.is_partition(element)) continue;
    Rectangle zone = rectangle_round(element.outline);
    zone.size.array() += 0.004;
    for (const size_t i : index.within(zone.pose.translation(), zone.size.norm() / 2)) {
      if (zone.contains(faces[i].position))
        faces[i].firmness = std::min(faces[i].firmness, kPartitionFirmness);
    }
  }
  return faces;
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

bool Storey::is_partition(const Element& element) const {
  constexpr double kThickest = 0.26;  // Metres.
  if (element.kind != ElementKind::kWall || element.load_bearing) return false;
  const auto [pose, size] = rectangle_round(element.outline);
  if (size.y() > kThickest || size.x() < 2 * size.y()) return false;
  const Vec2 side = (size.y() / 2 + 0.06 + ground.frame.resolution) * pose.rotate({0, 1});
  const Polyline axis =
      Segment{pose * Vec2(-size.x() / 2, 0), pose * Vec2(size.x() / 2, 0)}.samples(0.1);
  return 2 * std::ranges::count_if(axis,
                                   [&](const Vec2& point) {
                                     return ground.value_or(point + side, {}) == Ground::kFloor &&
                                            ground.value_or(point - side, {}) == Ground::kFloor;
                                   }) >
         std::ssize(axis);
}

void Storey::rescale(double factor) {
  for (Element& element : elements) scale_lines(element.outline, factor);
  for (Room& room : rooms) scale_lines(room.outline, factor);
  scale_lines(hazards, factor);
  grain *= factor;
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
  paint_unbroken(elements, std::mem_fn(&Element::is_obstacle), Ground::kWall, ground);
}

void complete_storey(Storey& storey, const Region& floor) {
  // Beams go through glass, so to see through it says little against a placement.
  constexpr float kGlassFirmness = 0.2F;
  const auto divides = [](const Element& element) {
    return element.kind == ElementKind::kDoor ||
           (element.is_obstacle() && element.kind != ElementKind::kStair &&
            element.kind != ElementKind::kRailing && element.kind != ElementKind::kRack);
  };
  const Region dividers = outlines_of(storey.elements, divides);
  if (dividers.empty()) return;
  storey.ground = blank_ground(bounds_of(dividers));
  Raster<std::uint8_t> shut{Mask(storey.ground.grid.width(), storey.ground.grid.height()),
                            storey.ground.frame};
  paint_unbroken(storey.elements, divides, std::uint8_t{1}, shut);
  const auto made_of = [&](bool glass) {
    return outlines_of(storey.elements, [glass](const Element& element) {
      return element.is_obstacle() && element.glass == glass;
    });
  };
  Inside inside;
  Region opaque;
  Region glazing;
  in_parallel({[&] { inside = find_inside(shut); },
               [&] {
                 opaque = enclosed_by(made_of(false));
                 glazing = subtracted(made_of(true), opaque);
               }});
  storey.ground.grid =
      inside.cells.map([](int set) { return set != 0 ? Ground::kFloor : Ground::kOutside; });
  paint(floor, Ground::kFloor, storey.ground);
  paint_obstacles(storey.elements, storey.ground);
  add_rooms(std::move(inside.rooms), storey);

  Surface faces;
  add_faces(opaque, 1, storey.ground, faces);
  add_faces(glazing, kGlassFirmness, storey.ground, faces);
  storey.faces = SurfaceMap(with_soft_partitions(std::move(faces), storey));
}

}  // namespace onplan
