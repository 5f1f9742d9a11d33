#include "slam/cloud/facet_map.h"

#include <utility>

namespace onplan {

void FacetMap::add(std::span<const Vec3> points, const Vec3& viewpoint, double mileage) {
  // A facet that stops growing stops following the drift.
  constexpr int kEnoughPoints = 400;
  // The beams of one ring that turn a corner lie in a plane that holds the lidar too.
  constexpr double kSineOfFlattestView = 0.08;
  std::vector<Voxel> grown;
  for (const Vec3& point : points) {
    const Voxel voxel = voxel_at(point, size_);
    Cube& cube = cubes_[voxel];
    cube.voxel = voxel;
    cube.mileage = mileage;
    const Vec3 view = viewpoint - point;
    const Side& first = cube.sides[0];
    Side& side =
        cube.sides[view.dot(first.facet ? first.facet->normal : first.towards_viewers) < 0 ? 1 : 0];
    if (side.moments.count() >= kEnoughPoints) continue;
    side.moments.add(point);
    side.towards_viewers += view.normalized();
    if (!std::exchange(side.has_grown, true)) grown.push_back(voxel);
  }
  for (const Voxel& voxel : grown) {
    for (Side& side : cubes_[voxel].sides) {
      if (!std::exchange(side.has_grown, false)) continue;
      side.facet = side.moments.facet(size_);
      if (!side.facet) continue;
      const double facing = side.facet->normal.dot(side.towards_viewers) / side.moments.count();
      side.facet->normal *= std::copysign(1.0, facing);
      if (std::abs(facing) < kSineOfFlattestView) side.facet.reset();
    }
  }
}

void FacetMap::forget(double mileage) {
  VoxelMap<Cube> kept;
  for (const Cube& cube : cubes_.values()) {
    if (cube.mileage >= mileage) kept[cube.voxel] = cube;
  }
  cubes_ = std::move(kept);
}

std::optional<Facet> FacetMap::nearest(const Vec3& point, const Vec3& viewpoint,
                                       double reach) const {
  struct Near {
    const Facet* facet;
    double gap;
    double aside;  // The square of the distance along the facet, in cubes.
  };
  std::array<Near, 16> near;
  size_t count = 0;
  const Voxel corner = voxel_at(point.array() - size_ / 2, size_);
  for (int i = 0; i < 8; ++i) {
    const Cube* cube = cubes_.find(corner + Voxel(i & 1, (i >> 1) & 1, i >> 2));
    if (cube == nullptr) continue;
    for (const Side& side : cube->sides) {
      if (!side.facet || side.facet->normal.dot(viewpoint - point) <= 0) continue;
      const Vec3 arm = point - side.facet->centre;
      const double gap = side.facet->normal.dot(arm);
      const double aside = (arm.squaredNorm() - square(gap)) / square(size_);
      if (std::abs(gap) < reach && aside < 1) near[count++] = {&*side.facet, gap, aside};
    }
  }
  if (count == 0) return std::nullopt;
  const std::span<const Near> found(near.data(), count);
  const Near best = std::ranges::min(
      found, {}, [&](const Near& each) { return square(each.gap / reach) + each.aside / 2; });

  // The blend of all on the same surface is smoother, and mends a wall that cubes split lengthwise.
  Vec3 normal(0, 0, 0);
  double gap = 0;
  for (const Near& each : found) {
    if (each.facet->normal.dot(best.facet->normal) < 0.98 || std::abs(each.gap - best.gap) > 0.04)
      continue;
    const double weight = square(1.01 - each.aside);
    normal += weight * each.facet->normal;
    gap += weight * each.gap;
  }
  return Facet{point - gap / normal.squaredNorm() * normal, normal.normalized()};
}

}  // namespace onplan
