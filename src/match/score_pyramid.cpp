#include "match/score_pyramid.h"

#include <algorithm>

#include "core/parallel.h"
#include "match/tile_sum.h"

namespace onplan {
namespace {

void copy_channel(const Grid<std::uint8_t>& channel, const Cell& first, std::uint8_t* plane,
                  const ScoreLevel& level) {
  const Cell corner = first - level.origin;
  const Cell low = corner.cwiseMax(0);
  const Cell high = (corner + Cell(level.stride, level.plane / level.stride))
                        .cwiseMin(Cell(channel.width(), channel.height()));
  for (int y = low.y(); y < high.y() && low.x() < high.x(); ++y) {
    std::copy_n(
        &channel(low.x(), y), high.x() - low.x(),
        plane + static_cast<std::ptrdiff_t>(y - corner.y()) * level.stride + low.x() - corner.x());
  }
}

// A block of s positions and a probe's offset, rounded down to a multiple of s, span 2s - 1 cells.
// The greatest of three neighbours of one level spans just that for the next.
void pool_channel(const std::uint8_t* fine_plane, const ScoreLevel& fine, std::uint8_t* plane,
                  const ScoreLevel& coarse) {
  const std::ptrdiff_t stride = fine.stride;
  const std::ptrdiff_t rows = fine.plane / stride;
  std::vector<std::uint8_t> columns(stride + 2);
  for (std::ptrdiff_t y = 0; 2 * y < rows; ++y) {
    const auto row = [&](int i) { return fine_plane + std::min(2 * y + i, rows - 1) * stride; };
    const std::uint8_t* const low = row(0);
    const std::uint8_t* const middle = row(1);
    const std::uint8_t* const high = row(2);
    std::uint8_t* const greatest = columns.data();
    std::uint8_t* const out = plane + y * coarse.stride;
    for (std::ptrdiff_t x = 0; x < stride; ++x) {
      greatest[x] = std::max(std::max(low[x], middle[x]), high[x]);
    }
    for (std::ptrdiff_t x = 0; x < (stride + 1) / 2; ++x) {
      out[x] = std::max(std::max(greatest[2 * x], greatest[2 * x + 1]), greatest[2 * x + 2]);
    }
  }
}

}  // namespace

std::vector<ScoreLevel> score_pyramid(const ScoreField& field, const Cell& first, const Cell& size,
                                      int reach, int levels) {
  const int border = ((reach >> (levels - 1)) + 1) << (levels - 1);
  std::vector<ScoreLevel> pyramid;
  Cell extent = size + Cell::Constant(2 * border);
  for (int shift = 0; shift < levels; ++shift) {
    extent += Cell(kTileWidth, kTileHeight);  // The last tile overhangs.
    pyramid.push_back({shift, Cell::Constant(border >> shift), extent.x(), extent.prod()});
    pyramid.back().scores.resize(static_cast<size_t>(extent.prod()) * field.channels.size());
    extent = (extent + Cell(1, 1)) / 2;
  }
  parallel_for(field.channels.size(), [&](size_t channel) {
    const auto plane = [&](int i) { return pyramid[i].scores.data() + channel * pyramid[i].plane; };
    if (channel < field.beyond.size())
      std::fill_n(plane(0), pyramid[0].plane, field.beyond[channel]);
    copy_channel(field.channels[channel], first, plane(0), pyramid[0]);
    for (int i = 1; i < levels; ++i)
      pool_channel(plane(i - 1), pyramid[i - 1], plane(i), pyramid[i]);
  });
  return pyramid;
}

}  // namespace onplan
