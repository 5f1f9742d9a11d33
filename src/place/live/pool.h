// What robots that have met have seen between them, as one trail.
#pragma once

#include "place/live/trail.h"

namespace onplan {

/// `own_from_other` between the frames of two trails, from a rough sighting of the other's base.
/// What both have seen makes it exact. None if the two then contradict each other.
std::optional<Rigid2> join_trails(const Trail& own, const Look& own_look, const Trail& other,
                                  const Look& other_look, const Rigid2& sighting);

/// Puts another trail's pieces in front, without what is known already, so that nothing counts
/// twice.
void pool_evidence(Evidence& own, const Evidence& other, const Rigid2& own_from_other);
void pool_landmarks(std::vector<Glimpse>& own, std::span<const Glimpse> other,
                    const Rigid2& own_from_other);

}  // namespace onplan
