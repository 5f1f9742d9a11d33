// How the map grows: new pieces, new keyframes and their points.
#pragma once

#include "slam/visual/matching.h"

namespace onplan::visual {

/// From one view that has depths. Gives its keyframe, if it shows enough.
std::optional<int> start_piece(VisualMap& map, const View& view);

/// From two views of one plain camera, and one between them that must agree. Gives the keyframe of
/// the last, if they are far enough apart. `matches` are of the first and the last.
std::optional<int> start_piece(VisualMap& map, const Camera& camera, const View& first,
                               const View& middle, const View& last,
                               std::span<const Match> matches);

/// Gives it new points, looks for those in its neighbours, and adjusts them all.
int grow_map(VisualMap& map, const Camera& camera, Keyframe keyframe, std::optional<DepthTie> tie);

/// Links the points to the keyframe's features, where they show in it.
void fuse(VisualMap& map, const Camera& camera, std::span<const int> points, int keyframe);

/// Gives up the keyframe's points that were not seen again, and then all that has no point.
void mature(VisualMap& map, int keyframe);

}  // namespace onplan::visual
