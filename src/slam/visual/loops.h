// Finds that a keyframe shows a place that the map has already, and makes the two one.
#pragma once

#include "slam/visual/place_index.h"
#include "slam/visual/visual_map.h"

namespace onplan::visual {

struct Revisit {
  int keyframe = 0;
  int known = 0;  ///< The keyframe of the earlier time.
  /// From the keyframe's surroundings to where the earlier ones would have them.
  Similarity3 correction;
};

/// `is_metric` holds the scale at 1.
std::optional<Revisit> find_revisit(const VisualMap& map, const Camera& camera,
                                    const PlaceIndex& index, int keyframe, bool is_metric);

/// Whether two keyframes that follow each other tell the same.
bool confirms(const VisualMap& map, const Revisit& earlier, const Revisit& later);

/// Closes the loop, or merges the two pieces.
void join(VisualMap& map, const Camera& camera, const Revisit& revisit, bool is_metric);

/// Spreads the correction along the loop (Strasdat and others, 2010).
void spread_correction(VisualMap& map, const Revisit& revisit, bool is_metric);

}  // namespace onplan::visual
