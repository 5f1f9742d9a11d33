// Reads PNG, JPEG and Netpbm pictures as upright 8-bit grey, and writes PNG and PGM.
#pragma once

#include <array>
#include <filesystem>
#include <span>
#include <string>

#include "core/grid.h"

namespace onplan {

struct Picture {
  Grid<std::uint8_t> grey;     ///< The mean of the colour channels, as ROS takes it.
  Grid<std::uint8_t> opacity;  ///< Has no cells where the picture is opaque throughout.
};

/// Applies the EXIF orientation, so that the result is what a viewer shows.
Picture read_picture(const std::filesystem::path& file);

using Rgba = std::array<std::uint8_t, 4>;

/// A PNG file whose pixels are indices into `palette`.
std::string encode_png(const Grid<std::uint8_t>& indices, std::span<const Rgba> palette);

/// The PNG file with a text chunk after its header.
std::string with_comment(std::string png, std::string_view text);

std::string encode_pgm(const Grid<std::uint8_t>& grey);

}  // namespace onplan
