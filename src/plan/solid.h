// The bodies of a model: meshes, and trees that unite, intersect and subtract them. The trees are
// never evaluated in space. A cut evaluates them in the plane, which is exact and quick.
#pragma once

#include <memory>

#include "core/region.h"

namespace onplan {

using Box3 = Eigen::AlignedBox3d;
using Affine3 = Eigen::Affine3d;
using Loop = std::vector<Vec3>;

Polyline seen_from_above(const Loop& loop);
/// The line lies in the inner frame, level at that z.
Loop placed(const Affine3& outer_from_inner, const Polyline& line, double z = 0);

/// Flat faces of any shape. It need be neither closed nor turned consistently.
class Mesh {
 public:
  void add_face(std::span<const Vec3> outline);
  /// A hole in the face added last.
  void add_hole(std::span<const Vec3> outline);

  size_t corner_count() const { return corners_.size(); }
  Vec3 corner(size_t index) const { return origin_ + corners_[index].cast<double>(); }

  struct LoopEnd {
    std::uint32_t corner : 31;  ///< One past its last.
    std::uint32_t is_hole : 1;
  };
  const std::vector<LoopEnd>& loops() const { return loops_; }

 private:
  Vec3 origin_{0, 0, 0};
  std::vector<Eigen::Vector3f> corners_;  // About the origin.
  std::vector<LoopEnd> loops_;
};

/// Cheap to copy: copies share their meshes.
class Solid {
 public:
  enum Operation { kUnion, kIntersection, kDifference };

  Solid() = default;
  explicit Solid(Mesh mesh);
  /// A difference is the first part less all others.
  Solid(Operation operation, std::vector<Solid> parts);

  friend Solid operator*(const Affine3& outer_from_solid, Solid solid) {
    solid.outer_from_node_ = outer_from_solid * solid.outer_from_node_;
    return solid;
  }

  bool empty() const { return node_ == nullptr; }

  /// Of all meshes, each as often as it occurs: what it would cost to draw.
  double corner_count() const;
  /// How many operations lie above its deepest mesh.
  int depth() const;
  /// Holds the solid, and what was subtracted from it may leave it loose.
  Box3 bounds() const;

  /// The corners of the meshes that add to it.
  std::vector<Vec3> corners() const;

  /// Its section at this z. A sheet with no inside gives a thin strip.
  Region cut(double height) const;

 private:
  struct Node;

  std::shared_ptr<const Node> node_;
  Affine3 outer_from_node_ = Affine3::Identity();
};

}  // namespace onplan
