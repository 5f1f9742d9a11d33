// Which location label goods belong to, from where pictures show the two.
#pragma once

#include <map>

#include "perceive/barcode/tracks.h"

namespace onplan {

/// The location labels round one of the goods.
struct NearbyLocations {
  std::map<std::string, Vec2> offsets;  ///< By their texts, in lengths of their codes.

  /// Empty if there is none.
  std::string nearest() const;
  double distance_to(const std::string& location) const { return offsets.at(location).norm(); }
  /// Whether like goods, with these near and those, may be one and the same.
  bool is_same_spot(const NearbyLocations& other) const;
};

/// For each of the goods. There are none where the nearest seems to be a neighbour's.
std::vector<NearbyLocations> locations_near(std::span<const barcode::LabelTrack* const> goods,
                                            std::span<const barcode::LabelTrack* const> locations,
                                            const Cell& frame_size);

/// From how far each of the goods lies from the nearest location label: the distance beyond which
/// that label is taken for a neighbour's. It is infinite if the goods are too few to tell.
double reach_of_locations(std::vector<double> distances);

}  // namespace onplan
