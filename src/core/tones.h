// What the greys of a bare picture mean: which is paper, which is ink, and which marks the unknown.
#pragma once

#include <filesystem>

#include "core/feedback.h"
#include "core/picture.h"

namespace onplan {

/// Reads a drawing or a map that comes with no legend. Ink is occupied, paper is free, and the
/// flat greys of a three-tone map are unknown. Light ink on a dark ground, and ink that exists
/// only in the alpha channel, give the same result as black on white.
Grid<Occupancy> read_bare_picture(const std::filesystem::path& file, Warnings& warnings);

/// Its two halves: the picture as dark ink on light paper, and what those greys mean.
Grid<std::uint8_t> greys_of(Picture picture, const std::filesystem::path& file, Warnings& warnings);
Grid<Occupancy> read_tones(const Grid<std::uint8_t>& greys);

/// Whether a light floor lies amid one flat grey, as robots draw what they have not seen.
bool is_map(const Grid<std::uint8_t>& greys);

}  // namespace onplan
