#include "slam/cloud/cloud_evidence.h"

#include <algorithm>
#include <bit>

#include "core/morphology.h"
#include "core/voxels.h"
#include "slam/occupancy.h"

namespace onplan {
namespace {

constexpr double kHalfSlice = 0.3;  // Metres above and below the cut.

bool is_in_slice(const Vec3& point) { return std::abs(point.z() - kCloudCutHeight) < kHalfSlice; }

// Without the few that lie far from all others, as seen through windows.
Box2 crowded_bounds(std::span<const Vec3> points) {
  constexpr double kBlock = 4;  // Metres.
  constexpr int kFewest = 30;
  VoxelMap<int> counts;
  Box2 bounds;
  for (const Vec3& point : points) {
    if (is_in_slice(point) && ++counts[voxel_at({point.x(), point.y(), 0}, kBlock)] >= kFewest)
      bounds.extend(point.head<2>());
  }
  if (bounds.isEmpty()) bounds.extend(Vec2(0, 0));
  return {bounds.min().array() - kBlock, bounds.max().array() + kBlock};
}

// For each cell, a bit for each layer from the floor up that holds a point. The last is the
// ceiling.
constexpr double kLayer = 0.1;  // Metres.
constexpr std::uint32_t kCeiling = 1U << 31;

constexpr std::uint32_t layers_between(double low, double high) {
  return (1U << static_cast<int>(high / kLayer + 0.01)) -
         (1U << static_cast<int>(low / kLayer + 0.01));
}

constexpr std::uint32_t kSlice =
    layers_between(kCloudCutHeight - kHalfSlice, kCloudCutHeight + kHalfSlice);

Raster<std::uint32_t> layers_of(std::span<const Vec3> points, double spacing,
                                const FloorLevel& level) {
  constexpr double kMostCells = 4e7;
  const Box2 bounds = crowded_bounds(points);
  const double cell =
      std::max({0.05, std::min(1.1 * spacing, 0.2), std::sqrt(bounds.volume() / kMostCells)});
  auto layers = Raster<std::uint32_t>::covering(bounds, cell, 0);
  for (const Vec3& point : points) {
    const Cell at = layers.frame.cell_at(point.head<2>());
    if (!layers.grid.contains(at) || point.z() < -kLayer) continue;
    if (point.z() < kCloudCutHeight + kHalfSlice) {
      layers.grid[at] |= 1U << static_cast<unsigned>(std::max(point.z(), 0.0) / kLayer);
    } else if (std::abs(point.z() - level.headroom) < kLayer) {
      layers.grid[at] |= kCeiling;
    }
  }
  return layers;
}

// Free space is drawn generously, so that it tells from which side each wall was seen.
OccupancyMap cut_through(const Raster<std::uint32_t>& layers, const FloorLevel& level) {
  // What spans less than three layers is noise, the edge of a shelf, or a sloping roof.
  OccupancyMap map{layers.grid.map([](std::uint32_t bits) {
                     const std::uint32_t cut = bits & kSlice;
                     return cut != 0 && std::bit_width(cut >> std::countr_zero(cut)) >= 3
                                ? Occupancy::kOccupied
                                : Occupancy::kUnknown;
                   }),
                   layers.frame};
  const double cell = map.frame.resolution;
  Mask seeds =
      layers.grid.map([](std::uint32_t bits) -> std::uint8_t { return (bits & ~kSlice) != 0; });
  // What lies hard by a wall may be the foot of that wall, or its noise on the inner side.
  const Grid<float> room = distance_to(mask_of(map.grid, Occupancy::kOccupied));
  for (size_t i = 0; i < seeds.cells().size(); ++i) {
    const double cells = room.cells()[i];
    seeds.cells()[i] =
        level.was_seen ? seeds.cells()[i] != 0 && cells > 1.9 : std::abs(cells * cell - 0.3) < cell;
  }
  spread_free_space(seeds, std::max(3, static_cast<int>((level.was_seen ? 0.22 : 0.4) / cell)),
                    map.grid);
  return map;
}

// A wall that returned nothing leaves a strip with no floor, which must not pass for empty.
void keep_proven_free(const Grid<std::uint32_t>& layers, const FloorLevel& level,
                      Grid<Occupancy>& grid) {
  const auto is_bare = [&](const Cell& cell) {
    const std::uint32_t bits = layers.value_or(cell, 0);
    return level.was_seen && bits != 0 && (bits & kSlice) == 0 && std::popcount(bits) <= 3;
  };
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      if (grid(x, y) != Occupancy::kFree || is_bare({x, y})) continue;
      // A hole in a sparse floor has floor on most sides.
      if (is_bare({x - 1, y}) + is_bare({x + 1, y}) + is_bare({x, y - 1}) + is_bare({x, y + 1}) < 3)
        grid(x, y) = Occupancy::kUnknown;
    }
  }
}

// A sheet of points has two sides. It was seen from one that has floor or ceiling before it.
bool was_in_view(const SurfacePoint& face, const OccupancyMap& map) {
  for (int ahead = 1; ahead <= 4; ++ahead) {
    for (int aside = -2; aside <= 2; ++aside) {
      const Vec2 step = map.frame.resolution * (ahead * face.normal + aside * left_of(face.normal));
      if (map.value_or(face.position + step, {}) == Occupancy::kFree) return true;
    }
  }
  return false;
}

// Moves a face that was traced round cells onto the outermost sheet of points there.
void snap(SurfacePoint& face, const SurfaceMap& slice, double cell) {
  constexpr double kSheet = 0.03;  // Metres to each side of it.
  std::vector<double> gaps;
  for (const size_t i : slice.within(face.position, 2 * cell)) {
    const Vec2 arm = slice.points()[i].position - face.position;
    if (std::abs(cross(arm, face.normal)) < cell) gaps.push_back(arm.dot(face.normal));
  }
  if (gaps.empty()) return;
  std::ranges::sort(gaps);
  double gap = gaps[gaps.size() * 4 / 5];
  for (int round = 0; round < 3; ++round) {
    double sum = 0;
    int count = 0;
    for (const double other : gaps) {
      if (std::abs(other - gap) >= kSheet) continue;
      sum += other;
      ++count;
    }
    gap = count > 0 ? sum / count : gap;
  }
  face.position += gap * face.normal;
}

}  // namespace

Evidence evidence_of(const PointCloud& cloud, const CloudFloors& floors, const FloorLevel& level) {
  constexpr double kMargin = 0.2;  // Metres from the floor and the ceiling.
  const Rigid3 level_from_cloud =
      Eigen::Translation3d(0, 0, -level.floor) * Rigid3(floors.level_from_cloud);
  std::vector<Vec3> points;
  Surface in_slice;
  for (const Point3& in_cloud : cloud.points) {
    const Vec3 point = level_from_cloud * in_cloud.cast<double>();
    if (point.z() > -kMargin && point.z() < level.headroom + kMargin) points.push_back(point);
    if (is_in_slice(point)) in_slice.push_back({point.head<2>()});
  }
  const Raster<std::uint32_t> layers = layers_of(points, floors.spacing, level);
  Evidence evidence = evidence_of(cut_through(layers, level));
  keep_proven_free(layers.grid, level, evidence.map.grid);
  evidence.level_from_capture =
      level_from_cloud * cloud.units.asDiagonal() * Eigen::Translation3d(-cloud.origin);
  evidence.floor = level.floor;
  const SurfaceMap slice(std::move(in_slice));
  Surface middles;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    middles.push_back({evidence.poses[i].translation()});
    for (SurfacePoint& face : evidence.pieces[i].surface) {
      face = evidence.poses[i] * face;
      snap(face, slice, evidence.grain);
      face = evidence.poses[i].inverse() * face;
    }
    std::erase_if(evidence.pieces[i].surface, [&](const SurfacePoint& face) {
      return level.was_seen && !was_in_view(evidence.poses[i] * face, evidence.map);
    });
  }
  evidence.grain /= 8;
  const SurfaceMap tiles(std::move(middles));
  for (const Vec3& point : points) {
    if (point.z() < kMargin || point.z() > level.headroom - kMargin) continue;
    if (const SurfacePoint* middle = tiles.nearest({point.head<2>(), {0, 0}}, 3)) {
      const size_t piece = middle - tiles.points().data();
      evidence.pieces[piece].upright.emplace_back(
          (to_rigid3(evidence.poses[piece].inverse()) * point).cast<float>());
    }
  }
  return evidence;
}

}  // namespace onplan
