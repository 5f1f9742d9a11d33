// The inner loop of the search: the scores of a tile of neighbouring positions at one heading.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace onplan {

inline constexpr int kTileWidth = 32;
inline constexpr int kTileHeight = 4;
using Tile = std::array<std::array<std::uint16_t, kTileWidth>, kTileHeight>;

/// Sets `tile[y][x]` to the sum of `scores[offset + y * stride + x]` over the offsets.
/// May give up, and return false, once no sum can reach `needed`.
using SumTile = bool (*)(const std::uint8_t* scores, int stride, std::span<const int> offsets,
                         int needed, Tile& tile);

/// One byte at a time: the reference for tests and benchmarks.
bool sum_tile_scalar(const std::uint8_t* scores, int stride, std::span<const int> offsets,
                     int needed, Tile& tile);

/// With the widest vector instructions that this processor has.
bool sum_tile_vector(const std::uint8_t* scores, int stride, std::span<const int> offsets,
                     int needed, Tile& tile);

}  // namespace onplan
