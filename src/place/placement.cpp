#include "place/placement.h"

#include "slam/occupancy.h"

namespace onplan {
namespace {

OccupancyMap redraw_beams(const Evidence& evidence, const Placement& placement) {
  std::vector<Sweep> sweeps;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    append(sweeps, placement.poses[i], evidence.pieces[i].sweeps);
  }
  OccupancyMap map = draw_occupancy(sweeps, evidence.map.frame.resolution);
  map.frame = {placement.scale * map.frame.resolution,
               {placement.scale * map.frame.world_from_grid.translation(), 0}};
  return map;
}

// Moves the cells a block at a time. Four samples of each leave no holes where the map is
// stretched.
OccupancyMap warp_cells(const Evidence& evidence, const Placement& placement) {
  constexpr int kBlock = 8;
  const auto& [grid, frame] = evidence.map;
  std::vector<std::pair<Cell, Similarity2>> blocks;
  const auto is_known = [&cells = grid](const Cell& corner) {
    for (int i = 0; i < kBlock * kBlock; ++i) {
      if (cells.value_or(corner + Cell(i % kBlock, i / kBlock), {}) != Occupancy::kUnknown)
        return true;
    }
    return false;
  };
  Box2 bounds;
  for (int y = 0; y < grid.height(); y += kBlock) {
    for (int x = 0; x < grid.width(); x += kBlock) {
      if (!is_known({x, y})) continue;
      const Vec2 middle = frame.centre({x + kBlock / 2, y + kBlock / 2});
      blocks.emplace_back(Cell(x, y), bend_at(evidence, placement, middle));
      bounds.extend(blocks.back().second * middle);
    }
  }
  const double resolution = placement.scale * frame.resolution;
  auto map = OccupancyMap::covering(
      {bounds.min().array() - kBlock * resolution, bounds.max().array() + kBlock * resolution},
      resolution, Occupancy::kUnknown);
  for (const auto& [corner, bend] : blocks) {
    for (int i = 0; i < 4 * kBlock * kBlock; ++i) {
      const Vec2 in_cells = corner.cast<double>() +
                            Cell(i % (2 * kBlock), i / (2 * kBlock)).cast<double>() / 2 +
                            Vec2(0.25, 0.25);
      Occupancy& cell = map.grid[map.frame.cell_at(bend * frame.to_world(in_cells))];
      cell = std::max(cell, grid.value_or(floor_cell(in_cells), {}));
    }
  }
  return map;
}

}  // namespace

Placement rigid_placement(const Evidence& evidence, size_t storey,
                          const Similarity2& plan_from_capture) {
  const Rigid2& rigid = plan_from_capture.rigid;
  const Rigid2 shrunk(rigid.translation() / plan_from_capture.scale, rigid.angle());
  Placement placement{storey, plan_from_capture.scale};
  for (const Rigid2& pose : evidence.poses) placement.poses.push_back(shrunk * pose);
  return placement;
}

Similarity2 plan_from_capture(const Evidence& evidence, const Placement& placement,
                              bool free_scale) {
  std::vector<Vec2> in_capture;
  std::vector<Vec2> placed;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    for (const SurfacePoint& point : evidence.pieces[i].surface) {
      in_capture.push_back(evidence.poses[i] * point.position);
      placed.push_back(placement.poses[i] * point.position);
    }
  }
  const Similarity2 fit = fit_similarity(in_capture, placed, free_scale);
  return {{placement.scale * fit.rigid.translation(), fit.rigid.angle()},
          placement.scale * fit.scale};
}

Vec2 placed_centre(const Evidence& evidence, const Placement& placement) {
  Vec2 sum(0, 0);
  double count = 0;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    for (const SurfacePoint& point : evidence.pieces[i].surface) {
      sum += placement.poses[i] * point.position;
      ++count;
    }
  }
  return placement.scale * sum / count;
}

double distance_between(const Evidence& evidence, const Placement& a, const Placement& b) {
  if (a.storey != b.storey) return std::numeric_limits<double>::infinity();
  double sum = 0;
  double count = 0;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    const Similarity2 by_a = a.plan_from_piece(i);
    const Similarity2 by_b = b.plan_from_piece(i);
    for (const SurfacePoint& point : evidence.pieces[i].surface) {
      sum += (by_a * point.position - by_b * point.position).squaredNorm();
      ++count;
    }
  }
  return std::sqrt(sum / count) / std::min(a.scale, b.scale);
}

Similarity2 bend_at(const Evidence& evidence, const Placement& placement, const Vec2& in_capture) {
  constexpr double kBlendRadius = 0.6;  // Metres: about half a small piece.
  Vec2 position(0, 0);
  Vec2 axis(0, 0);
  double total = 0;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    const Rigid2 piece_from_capture = evidence.poses[i].inverse();
    const Vec2 in_piece = piece_from_capture * in_capture;
    const double weight = 1 / square(square(in_piece.squaredNorm() + square(kBlendRadius)));
    position += weight * (placement.poses[i] * in_piece);
    axis += weight * placement.poses[i].rotate(piece_from_capture.rotate({1, 0}));
    total += weight;
  }
  const Rigid2 turn(0, 0, angle_of(axis));
  return {{placement.scale * (position / total - turn * in_capture), turn.angle()},
          placement.scale};
}

Trajectory placed_path(const Evidence& evidence, const Placement& placement) {
  const std::vector<PathPose>& path = evidence.path;
  Trajectory trajectory;
  for (size_t first = 0, end = 0; first < path.size(); first = end) {
    const int piece = path[first].piece;
    while (end < path.size() && path[end].piece == piece) ++end;
    for (size_t i = first; i < end; ++i) {
      // Towards either end of its piece, a pose moves half way to where the neighbour would put it.
      const double along =
          (static_cast<double>(i - first) + 0.5) / static_cast<double>(end - first) - 0.5;
      const int other = path[along < 0 ? first - (first > 0) : end - (end == path.size())].piece;
      const Rigid2& local = path[i].piece_from_base;
      const Rigid2 pose = interpolate(
          placement.poses[piece] * local,
          placement.poses[other] * evidence.poses[other].inverse() * evidence.poses[piece] * local,
          std::abs(along));
      trajectory.push_back(
          {path[i].time, to_rigid3({placement.scale * pose.translation(), pose.angle()})});
    }
  }
  return trajectory;
}

OccupancyMap placed_map(const Evidence& evidence, const Placement& placement) {
  return evidence.path.empty() ? warp_cells(evidence, placement)
                               : redraw_beams(evidence, placement);
}

}  // namespace onplan
