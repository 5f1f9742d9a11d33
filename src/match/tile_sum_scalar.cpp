#include <algorithm>

#include "match/score_field.h"
#include "match/tile_sum.h"

namespace onplan {

bool sum_tile_scalar(const std::uint8_t* scores, int stride, std::span<const int> offsets,
                     int needed, Tile& tile) {
  tile = {};
  int left = static_cast<int>(offsets.size());
  for (const int offset : offsets) {
    const std::uint8_t* row = scores + offset;
    for (auto& sums : tile) {
      for (int x = 0; x < kTileWidth; ++x) sums[x] += row[x];
      row += stride;
    }
    if (--left % 32 != 0) continue;
    int best = 0;
    for (const auto& sums : tile) best = std::max<int>(best, std::ranges::max(sums));
    if (best + left * ScoreField::kTopScore < needed) return false;
  }
  return true;
}

}  // namespace onplan
