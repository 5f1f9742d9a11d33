// Bundle adjustment (Triggs and others, 2000). It runs after every keyframe, so it is written out
// for this one problem, with blocks of fixed size.
#pragma once

#include "slam/visual/visual_map.h"

namespace onplan::visual {

struct BundleOptions {
  int steps = 3;
  size_t most_sightings = 7;  ///< Of one point. Its cost grows with their square.
};

/// Moves those keyframes and the points that they see, and unlinks the sightings that then
/// disagree. Keyframes of earlier visits stay, and so does the first of a piece.
void adjust_bundle(VisualMap& map, std::span<const int> keyframes,
                   const BundleOptions& options = {});

void adjust_piece(VisualMap& map, int piece);

}  // namespace onplan::visual
