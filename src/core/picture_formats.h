// The decoders behind `read_picture`, one per format.
#pragma once

#include <string_view>

#include "core/image.h"
#include "core/picture.h"

namespace onplan {

struct StoredPicture {
  Picture picture;   ///< As stored, before any EXIF rotation.
  std::string exif;  ///< The EXIF block from its TIFF header on, if there is one.
  // In place of the picture, if they are asked for. They too have the bottom row first.
  ColourImage colour;
  DeepImage deep;
};

enum class Pixels { kGrey, kColour, kDeep };

StoredPicture decode_png(std::string_view bytes, const std::filesystem::path& file, Pixels pixels);
StoredPicture decode_jpeg(std::string_view bytes, const std::filesystem::path& file, Pixels pixels);
StoredPicture decode_netpbm(std::string_view bytes, const std::filesystem::path& file);

/// Refuses a size that is empty or past the limit, before memory is taken for it.
void check_picture_size(std::uint64_t width, std::uint64_t height,
                        const std::filesystem::path& file);

}  // namespace onplan
