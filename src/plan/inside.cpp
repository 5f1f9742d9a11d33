#include "plan/inside.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/morphology.h"
#include "core/outlines.h"

namespace onplan {
namespace {

// The cells that a disc of this radius cannot reach from the edge.
Mask enclosed_cells(const Grid<float>& distances, double radius) {
  const Grid<int> labels =
      label_regions(distances.map([&](float cells) -> std::uint8_t { return cells > radius; }));
  const int outer = labels(0, 0);
  return distance_to(mask_of(labels, outer)).map([&](float cells) -> std::uint8_t {
    return cells > radius + 1;
  });
}

struct Patch {
  int cells = 0;
  int edge = 0;       // Cell sides that border on anything else.
  int open_edge = 0;  // Those of them that border on the outside.
  float widest = 0;   // Its cells' greatest distance from a wall.
};

std::vector<Patch> measure_patches(const Grid<int>& labels, const Mask& shut,
                                   const Grid<float>& distances) {
  std::vector<Patch> patches(std::ranges::max(labels.cells()) + 1);
  for (int y = 1; y + 1 < labels.height(); ++y) {
    for (int x = 1; x + 1 < labels.width(); ++x) {
      if (labels(x, y) == 0) continue;
      Patch& patch = patches[labels(x, y)];
      ++patch.cells;
      patch.widest = std::max(patch.widest, distances(x, y));
      for (const Cell& beside : {Cell(x - 1, y), Cell(x + 1, y), Cell(x, y - 1), Cell(x, y + 1)}) {
        patch.edge += labels[beside] == 0;
        patch.open_edge += labels[beside] == 0 && shut[beside] == 0;
      }
    }
  }
  return patches;
}

// A frame or a pavilion, much of which stands away from any room.
bool is_open(const Raster<std::uint8_t>& shut, const Mask& rooms) {
  constexpr double kBehindWall = 1.5;  // Metres.
  const Mask near_room = dilate(rooms, static_cast<int>(kBehindWall / shut.frame.resolution));
  std::array<size_t, 2> away_and_near{};
  for (size_t i = 0; i < rooms.cells().size(); ++i)
    away_and_near[near_room.cells()[i]] += shut.grid.cells()[i];
  return 3 * away_and_near[0] > away_and_near[1];
}

std::vector<Room> trace_rooms(const Raster<std::uint8_t>& floors) {
  std::vector<Room> rooms;
  for (Region& outline : parts_of(trace_region(floors))) {
    rooms.push_back({fmt::format("room-{}", rooms.size() + 1), "", std::move(outline)});
  }
  return rooms;
}

}  // namespace

Inside find_inside(const Raster<std::uint8_t>& shut) {
  constexpr double kSmallestRoom = 0.8;   // Square metres.
  constexpr double kNarrowestRoom = 0.7;  // Metres.
  const double cell = shut.frame.resolution;
  const Grid<float> distances = distance_to(shut.grid);
  Mask floor = enclosed_cells(distances, kWidestOpening / 2 / cell);
  for (size_t i = 0; i < floor.cells().size(); ++i) floor.cells()[i] &= shut.grid.cells()[i] == 0;

  // The disc also misses the outer corners of the building, which are open along much of their
  // edge.
  const Grid<int> labels = label_regions(floor);
  const std::vector<Patch> patches = measure_patches(labels, shut.grid, distances);
  const auto is_within = [&](int label) {
    return label != 0 && 4 * patches[label].open_edge < patches[label].edge;
  };
  const Mask rooms = labels.map([&](int label) -> std::uint8_t {
    return is_within(label) && patches[label].cells * square(cell) >= kSmallestRoom &&
           2 * patches[label].widest * cell >= kNarrowestRoom;
  });
  Inside inside{is_open(shut, rooms) ? hull_of(shut.grid) : shut.grid,
                trace_rooms({rooms, shut.frame})};
  for (size_t i = 0; i < floor.cells().size(); ++i)
    inside.cells.cells()[i] |= is_within(labels.cells()[i]);
  return inside;
}

}  // namespace onplan
