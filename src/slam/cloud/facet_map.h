// What a 3D lidar has seen lately, as a small plane in each cube. A facet knows from which side it
// was seen, so the two faces of a thin wall stay apart.
#pragma once

#include "core/voxels.h"
#include "slam/cloud/planes.h"

namespace onplan {

class FacetMap {
 public:
  /// `size` is that of a cube, in metres.
  explicit FacetMap(double size) : size_(size) {}

  /// `mileage` is the length of the path so far.
  void add(std::span<const Vec3> points, const Vec3& viewpoint, double mileage);

  /// Drops what was last seen before that mileage.
  void forget(double mileage);

  /// The plane within `reach` that a point seen from `viewpoint` most likely lies on.
  std::optional<Facet> nearest(const Vec3& point, const Vec3& viewpoint, double reach) const;

 private:
  struct Side {
    std::optional<Facet> facet;
    Vec3 towards_viewers{0, 0, 0};
    Moments moments;
    bool has_grown = false;
  };
  struct Cube {
    Voxel voxel{0, 0, 0};
    double mileage = 0;
    std::array<Side, 2> sides;
  };

  double size_;
  VoxelMap<Cube> cubes_;
};

}  // namespace onplan
