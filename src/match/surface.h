// Surfaces as points that know which way they face. Two sides of a thin wall are two surfaces.
#pragma once

#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "core/geometry.h"

namespace onplan {

struct SurfacePoint {
  Vec2 position{0, 0};
  Vec2 normal{1, 0};  ///< Towards the open side.
  /// Whether it lies on a line. If not, as on a chair leg, the normal only points at the viewer.
  bool flat = true;
  /// How far the open space in front of it reaches.
  float clearance = std::numeric_limits<float>::infinity();
  /// Of a plan's face: how much it counts against a placement to have seen through it.
  float firmness = 1;
};

using Surface = std::vector<SurfacePoint>;

inline SurfacePoint operator*(const Rigid2& pose, const SurfacePoint& point) {
  return {pose * point.position, pose.rotate(point.normal), point.flat, point.clearance,
          point.firmness};
}

void append(Surface& surface, const Rigid2& surface_from_part, std::span<const SurfacePoint> part);

Box2 bounds_of(std::span<const SurfacePoint> surface);

struct Fused {
  Surface surface;
  std::vector<int> index_of;  ///< For each point given, the point that it went into.
};

/// Averages points that face alike and lie within `radius`, which is then about their spacing.
Fused fuse(std::span<const SurfacePoint> points, double radius);

/// A surface that can be asked for its nearest point.
class SurfaceMap {
 public:
  SurfaceMap() : SurfaceMap(Surface()) {}
  explicit SurfaceMap(Surface surface);

  const Surface& points() const;

  /// The nearest point within `radius` that faces as `seen` does and has `clearance`, or null.
  /// A zero normal asks for any facing.
  const SurfacePoint* nearest(const SurfacePoint& seen, double radius, double clearance = 0) const;

  /// The indices of all points within `radius`, in ascending order.
  std::vector<size_t> within(const Vec2& centre, double radius) const;

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace onplan
