// Highway compiles this file once for each instruction set and picks one when it runs.
#include <algorithm>

#include "match/score_field.h"
#include "match/tile_sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/tile_sum_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace onplan::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Bytes = hn::CappedTag<std::uint8_t, kTileWidth>;
using Words = hn::CappedTag<std::uint16_t, kTileWidth>;
constexpr size_t kBatch = 16;
static_assert(kBatch * ScoreField::kTopScore <= 255 && kTileHeight == 4);

// Adds a batch of points in bytes, then widens. Returns the greatest sums so far, lane by lane.
HWY_INLINE hn::Vec<Words> add_batch(const std::uint8_t* scores, std::ptrdiff_t stride,
                                    std::span<const int> offsets, Tile& tile) {
  const Bytes bytes;
  const Words words;
  std::array<std::array<std::uint8_t, kTileWidth>, kTileHeight> batch;
  for (size_t x = 0; x < kTileWidth; x += hn::Lanes(bytes)) {
    auto row0 = hn::Zero(bytes);
    auto row1 = row0;
    auto row2 = row0;
    auto row3 = row0;
    for (const int offset : offsets) {
      const std::uint8_t* first = scores + offset + x;
      row0 = hn::Add(row0, hn::LoadU(bytes, first));
      row1 = hn::Add(row1, hn::LoadU(bytes, first + stride));
      row2 = hn::Add(row2, hn::LoadU(bytes, first + 2 * stride));
      row3 = hn::Add(row3, hn::LoadU(bytes, first + 3 * stride));
    }
    hn::StoreU(row0, bytes, &batch[0][x]);
    hn::StoreU(row1, bytes, &batch[1][x]);
    hn::StoreU(row2, bytes, &batch[2][x]);
    hn::StoreU(row3, bytes, &batch[3][x]);
  }
  auto greatest = hn::Zero(words);
  for (size_t y = 0; y < kTileHeight; ++y) {
    for (size_t x = 0; x < kTileWidth; x += hn::Lanes(words)) {
      const auto added = hn::LoadU(hn::Rebind<std::uint8_t, Words>(), &batch[y][x]);
      const auto sum = hn::Add(hn::LoadU(words, &tile[y][x]), hn::PromoteTo(words, added));
      hn::StoreU(sum, words, &tile[y][x]);
      greatest = hn::Max(greatest, sum);
    }
  }
  return greatest;
}

bool sum_tile(const std::uint8_t* scores, int stride, std::span<const int> offsets, int needed,
              Tile& tile) {
  const Words words;
  tile = {};
  while (!offsets.empty()) {
    const size_t count = std::min(kBatch, offsets.size());
    const auto greatest = add_batch(scores, stride, offsets.first(count), tile);
    offsets = offsets.subspan(count);
    const int needed_by_now = needed - static_cast<int>(offsets.size()) * ScoreField::kTopScore;
    if (needed_by_now > 0 && hn::AllTrue(words, hn::Lt(greatest, hn::Set(words, needed_by_now)))) {
      return false;
    }
  }
  return true;
}

}  // namespace onplan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace onplan {

HWY_EXPORT(sum_tile);

bool sum_tile_vector(const std::uint8_t* scores, int stride, std::span<const int> offsets,
                     int needed, Tile& tile) {
  return HWY_DYNAMIC_DISPATCH(sum_tile)(scores, stride, offsets, needed, tile);
}

}  // namespace onplan
#endif
