// Units, points, directions and placements. Geometry is read in the file's own unit.
#pragma once

#include "plan/ifc/step_file.h"
#include "plan/solid.h"

namespace onplan::ifc {

struct Units {
  double metres = 1;   ///< In one unit of length.
  double radians = 1;  ///< In one unit of angle.
  bool stated = false;

  /// By how much a chord may miss its curve: a millimetre.
  double tolerance() const { return 0.001 / metres; }
};

Units read_units(const StepFile& file);

/// Metres, or radians, in the unit.
double size_of_unit(const Entity& unit);

/// The entities that led to the one being read. Refuses a file in which they form a cycle.
class Trail {
 public:
  static constexpr int kDeepest = 100;

  explicit Trail(const StepFile& file) : file_(file) {}
  /// Raises `InputError` for a cycle, or for nesting that no exporter makes.
  Trail(const Trail& outer, const Entity& entity);

  int depth() const { return depth_; }
  [[noreturn]] void refuse(const Entity& entity, const std::string& cause) const;

 private:
  const StepFile& file_;
  const Trail* outer_ = nullptr;
  std::uint64_t id_ = 0;
  int depth_ = 0;
};

/// Raises `Malformed`, naming the entity as of a kind that is not read.
[[noreturn]] void unsupported(const Entity& entity);

/// An IfcCartesianPoint, and a list of them.
Vec3 read_point(const Value& point);
Loop read_points(const Value& list);
/// An IfcCartesianPointList.
Loop read_point_list(const Value& list);
/// The points that a list of indices from 1 names.
Loop points_at(const Loop& points, const Value& indices);
/// Of length 1.
Vec3 read_direction(const Value& direction, const Vec3& unset);

/// Axes with this z, and an x as near to `x` as can be.
Affine3 axes_at(const Vec3& origin, const Vec3& z, const Vec3& x);

/// An IfcAxis1Placement or IfcAxis2Placement; the identity if unset.
Affine3 read_axes(const Value& placement);

/// An IfcCartesianTransformationOperator, which may scale and mirror.
Affine3 read_operator(const Value& transformation);

/// `world_from_object`, through the whole chain.
Affine3 read_object_placement(const Value& placement, const Trail& trail);

}  // namespace onplan::ifc
