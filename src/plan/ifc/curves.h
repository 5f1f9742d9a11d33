// Curves and profiles, as chains of straight pieces.
#pragma once

#include "plan/ifc/frames.h"

namespace onplan::ifc {

/// A bounded or closed curve, from its start to its end.
Loop read_curve(const Entity& curve, const Units& units, const Trail& trail);

/// The part of any curve from one of its points to another, with or against its sense.
Loop read_curve_between(const Entity& curve, const Vec3& from, const Vec3& to, bool forwards,
                        const Units& units, const Trail& trail);

/// Each knot as often as its multiplicity says.
std::vector<double> read_knots(const Value& multiplicities, const Value& knots);

/// The rings of an IfcProfileDef, turned as those of a region are.
Region read_profile(const Entity& profile, const Units& units, const Trail& trail);

}  // namespace onplan::ifc
