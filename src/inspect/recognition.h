// Decides which of the surfaces seen are which member, and which only stand in front of one.
#pragma once

#include "inspect/members.h"
#include "inspect/sightings.h"

namespace onplan {

struct Pairing {
  size_t point = 0;  ///< Of the sightings.
  size_t side = 0;   ///< Of the member.
  double gap = 0;    ///< How far the point lies before that side as planned.
};

/// Lengths are metres along a straight member, or round another.
struct Recognition {
  std::vector<Pairing> pairings;  ///< None if it was not found.
  Vec3 motion{0, 0, 0};           ///< Roughly: along, across, and the turn at its lever.
  double proud = 0;   ///< Roughly, by which each side stands out, if it is plain that they do.
  double length = 0;  ///< That could be seen.
  double found = 0;
  double clear = 0;  ///< Seen to be empty where it was found, or else where it is planned.
  double open = 0;   ///< The part of that which is empty for some way to both sides as well.
  bool screened =
      false;  ///< Something that may be furniture, or the wall itself, stands before it.
};

struct RecognitionOptions {
  double band = 0.04;   ///< Metres by which a point may miss its side.
  double swell = 0;     ///< By which all things seem thicker than they are, on each side.
  double slack = 0;     ///< By which a correct member may seem to miss its place.
  double resolves = 0;  ///< The smallest offset that shows as a fault.
};

/// One for each member. A point goes to one member, or to several whose sides coincide.
std::vector<Recognition> recognise(std::span<const Member> members, const SurfaceMap& faces,
                                   const Sightings& sightings, const OpenSpace& open,
                                   const RecognitionOptions& options);

/// The rigid motion that `Recognition::motion` stands for.
Rigid2 motion_of(const Member& member, const Vec3& motion);

/// How the gap at a spot of a side grows with each part of the motion.
Vec3 gap_by_motion(const Member& member, const Segment& side, const Vec2& spot);

}  // namespace onplan
