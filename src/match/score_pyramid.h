// Coarse copies of a score field that bound the scores of whole blocks of positions from above.
#pragma once

#include "match/probes.h"

namespace onplan {

/// All channels at one coarseness, in one array with a border of zeros, so that summing a tile
/// needs no range checks.
struct ScoreLevel {
  int shift = 0;  ///< A position here stands for a square of `1 << shift` cells.
  Cell origin;    ///< Where in a channel's plane position (0, 0) is.
  int stride = 0;
  int plane = 0;
  std::vector<std::uint8_t> scores;

  const std::uint8_t* at(const Cell& position) const {
    return scores.data() + static_cast<std::ptrdiff_t>(origin.y() + position.y()) * stride +
           origin.x() + position.x();
  }

  int offset_of(const Probes::Landing& landing) const {
    return landing.channel * plane + (landing.offset.y() >> shift) * stride +
           (landing.offset.x() >> shift);
  }
};

/// Levels for the `size` positions from the field's cell `first` on, finest first, for probes that
/// land up to `reach` cells away.
std::vector<ScoreLevel> score_pyramid(const ScoreField& field, const Cell& first, const Cell& size,
                                      int reach, int levels);

}  // namespace onplan
