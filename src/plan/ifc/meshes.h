// The representation items that are one mesh each.
#pragma once

#include <optional>

#include "plan/ifc/frames.h"

namespace onplan::ifc {

/// Extruded, revolved and swept solids, and the primitives of CSG. None for any other item.
std::optional<Mesh> read_swept_mesh(const Entity& item, const Units& units, const Trail& trail);

/// Breps, surface models and face sets. None for any other item.
std::optional<Mesh> read_faceted_mesh(const Entity& item, const Units& units, const Trail& trail);

/// The profile in the xy plane of `base`, moved by `sweep`, which is in that frame too.
Mesh extrude(const Region& profile, const Affine3& base, const Vec3& sweep);

/// Cuts the part of a curved surface that the loops bound into flat faces.
void add_curved_face(const Entity& surface, const std::vector<Loop>& bounds, const Units& units,
                     const Trail& trail, Mesh& mesh);

/// A turn by `angle` about the z axis of `axis`.
Affine3 turn_about(const Affine3& axis, double angle);

}  // namespace onplan::ifc
