// What a camera took. Unlike a map, such an image has its top row first.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

#include "core/grid.h"

namespace onplan {

using Rgb = std::array<std::uint8_t, 3>;
using ColourImage = Grid<Rgb>;
using GreyImage = Grid<std::uint8_t>;
using DeepImage = Grid<std::uint16_t>;

/// Of a JPEG, PNG or Netpbm file, turned as its EXIF block says. `file` is for errors.
ColourImage decode_colour(std::string_view bytes, const std::filesystem::path& file);

/// Of a 16-bit grey PNG file, such as holds depths.
DeepImage decode_deep(std::string_view bytes, const std::filesystem::path& file);

std::string encode_jpeg(const ColourImage& image, int quality = 88);
std::string encode_png(const DeepImage& image);

GreyImage grey_of(const ColourImage& image);
ColourImage resized(ColourImage image, int width, int height);

}  // namespace onplan
