#include <algorithm>
#include <map>

#include "match/faces.h"
#include "slam/evidence.h"
#include "slam/occupancy.h"

namespace onplan {
namespace {

// Metres. Small tiles bend smoothly; a large map gets larger ones to keep their number down.
double tile_size_for(const OccupancyMap& map) {
  constexpr double kMostTiles = 800;
  const auto free_cells =
      static_cast<double>(std::ranges::count(map.grid.cells(), Occupancy::kFree));
  return std::max(1.0, map.frame.resolution * std::sqrt(free_cells / kMostTiles));
}

// The sides of obstacles that look into free space, in the map's frame.
Surface seen_faces(const OccupancyMap& map) {
  // Noise and drift smear a wall to both sides of where it stands.
  constexpr double kDeepestSmear = 0.04;
  const double cell = map.frame.resolution;
  const auto state_at = [&](const SurfacePoint& face, double ahead) {
    return map.grid.value_or(floor_cell(face.position + ahead * face.normal), Occupancy::kUnknown);
  };
  // The inner side of a hollow wall's skin has free space ahead too, but beyond the other skin.
  const double reach = std::max(2.0, 0.12 / cell);
  Grid<Occupancy> open = map.grid;
  spread_free_space(mask_of(open, Occupancy::kFree), static_cast<int>(reach), open);
  const auto looks_out = [&](const SurfacePoint& face) {
    for (int step = 1; step < 2 * reach; ++step) {
      if (open.value_or(floor_cell(face.position + step / 2.0 * face.normal), {}) ==
          Occupancy::kUnknown)
        return false;
    }
    return state_at(face, reach) == Occupancy::kFree;
  };
  const FaceOptions tracing{.roughness = std::max(1.5, 0.06 / cell),
                            .shortest_flat = std::max(3.0, 0.2 / cell)};
  Surface faces;
  for (const SurfacePoint& face : trace_faces(mask_of(map.grid, Occupancy::kOccupied), tracing)) {
    if (!looks_out(face)) continue;
    double depth = 0.5;
    while (depth * cell < kDeepestSmear &&
           state_at(face, -2 * depth - 0.5) == Occupancy::kOccupied) {
      depth += 0.5;
    }
    faces.push_back({map.frame.to_world(face.position - depth * face.normal),
                     map.frame.world_from_grid.rotate(face.normal), face.flat});
  }
  return fuse(faces, 0.8 * Evidence::kSurfaceSpacing).surface;
}

using Tiles = std::map<std::pair<int, int>, int>;

void tie_neighbours(const Tiles& tiles, double tile_size, Evidence& evidence) {
  // Drift changes lengths far more readily than it skews right angles.
  constexpr double kStretch = 0.04;  // Standard deviations in metres.
  constexpr double kShear = 0.01;
  for (const auto& [tile, piece] : tiles) {
    for (const auto& [dx, dy] : {std::pair(1, 0), std::pair(0, 1)}) {
      const auto neighbour = tiles.find({tile.first + dx, tile.second + dy});
      if (neighbour == tiles.end()) continue;
      const Vec3 sigma(dx == 1 ? kStretch : kShear, dy == 1 ? kStretch : kShear, radians(0.2));
      // The tie holds at the common edge, half a tile from the neighbour's centre.
      const Mat3 to_edge = adjoint(Rigid2(dx * tile_size / 2, dy * tile_size / 2, 0));
      evidence.ties.push_back(
          {piece, neighbour->second,
           evidence.poses[piece].inverse() * evidence.poses[neighbour->second],
           to_edge.transpose() * sigma.cwiseAbs2().cwiseInverse().asDiagonal() * to_edge});
    }
  }
}

}  // namespace

Evidence evidence_of(OccupancyMap map) {
  Evidence evidence{.grain = map.frame.resolution};
  Tiles tiles;
  const double tile_size = tile_size_for(map);
  const auto piece_at = [&](const Vec2& point) {
    const Cell tile = floor_cell(map.frame.to_cells(point) * map.frame.resolution / tile_size);
    const auto [entry, is_new] = tiles.try_emplace({tile.x(), tile.y()}, evidence.pieces.size());
    if (is_new) {
      evidence.pieces.emplace_back();
      evidence.poses.push_back(map.frame.world_from_grid *
                               Rigid2(tile_size * (tile.cast<double>() + Vec2(0.5, 0.5)), 0));
    }
    return entry->second;
  };
  for (const SurfacePoint& point : seen_faces(map)) {
    const int piece = piece_at(point.position);
    evidence.pieces[piece].surface.push_back(evidence.poses[piece].inverse() * point);
  }
  const int stride = std::max(1, static_cast<int>(0.2 / map.frame.resolution));
  for (int y = 0; y < map.grid.height(); y += stride) {
    for (int x = 0; x < map.grid.width(); x += stride) {
      if (map.grid(x, y) == Occupancy::kFree) piece_at(map.frame.centre({x, y}));
    }
  }
  tie_neighbours(tiles, tile_size, evidence);
  evidence.map = std::move(map);
  evidence.share_out_open_space();
  return evidence;
}

}  // namespace onplan
