#include "core/picture.h"

#include <fmt/core.h>
#include <libexif/exif-data.h>

#include <algorithm>
#include <memory>

#include "core/compression.h"
#include "core/file_kind.h"
#include "core/files.h"
#include "core/picture_formats.h"
#include "onplan/error.h"

namespace onplan {
namespace {

int exif_orientation(const std::string& tiff) {
  if (tiff.empty()) return 1;
  const std::string block = std::string("Exif\0\0", 6) + tiff;
  const std::unique_ptr<ExifData, void (*)(ExifData*)> exif(
      exif_data_new_from_data(reinterpret_cast<const unsigned char*>(block.data()), block.size()),
      exif_data_unref);
  if (!exif) return 1;
  const ExifEntry* entry = exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
  if (entry == nullptr || entry->size < 2) return 1;
  return exif_get_short(entry->data, exif_data_get_byte_order(exif.get()));
}

// EXIF numbers the eight symmetries of a rectangle; from 5 on, rows and columns change places.
template <typename T>
Grid<T> upright(Grid<T> stored, int orientation) {
  if (orientation < 2 || orientation > 8) return stored;
  const bool transposed = orientation >= 5;
  const bool columns_reversed = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool rows_reversed =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const int width = stored.width();
  const int height = stored.height();
  Grid<T> shown(transposed ? height : width, transposed ? width : height);
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < width; ++column) {
      int across = columns_reversed ? width - 1 - column : column;
      int down = rows_reversed ? height - 1 - row : row;
      if (transposed) std::swap(across, down);
      shown(across, shown.height() - 1 - down) = stored(column, height - 1 - row);
    }
  }
  return shown;
}

template <typename T>
Grid<T> top_first(Grid<T> grid) {
  for (int y = 0; y < grid.height() / 2; ++y)
    std::swap_ranges(&grid(0, y), &grid(0, y) + grid.width(), &grid(0, grid.height() - 1 - y));
  return grid;
}

StoredPicture decode(std::string_view bytes, const std::filesystem::path& file, Pixels pixels) {
  if (is_netpbm(bytes)) return decode_netpbm(bytes, file);
  if (bytes.starts_with('\xFF')) return decode_jpeg(bytes, file, pixels);
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes, file, pixels);
  throw InputError(file, "", "this is no JPEG or PNG picture", "Save it as one");
}

}  // namespace

void check_picture_size(std::uint64_t width, std::uint64_t height,
                        const std::filesystem::path& file) {
  constexpr std::uint64_t kMostPixels = 400'000'000;  // An A0 sheet at 500 dpi.
  if (width == 0 || height == 0 || width > kMostPixels / height) {
    throw InputError(file, "header", fmt::format("the picture is {} x {} pixels", width, height),
                     "Give one of 1 to 400 million pixels");
  }
}

Picture read_picture(const std::filesystem::path& file) {
  if (const FileKind kind = identify(file); kind != FileKind::kPicture) {
    throw InputError(file, "", "this is " + describe(kind), "Give a PNG, JPEG or PGM picture");
  }
  StoredPicture stored = decode(read_file(file), file, Pixels::kGrey);
  Picture& picture = stored.picture;
  if (std::ranges::all_of(picture.opacity.cells(), [](int alpha) { return alpha == 255; })) {
    picture.opacity = {};
  }
  const int orientation = exif_orientation(stored.exif);
  return {upright(std::move(picture.grey), orientation),
          upright(std::move(picture.opacity), orientation)};
}

ColourImage decode_colour(std::string_view bytes, const std::filesystem::path& file) {
  StoredPicture stored = decode(bytes, file, Pixels::kColour);
  if (stored.colour.width() == 0)
    stored.colour = stored.picture.grey.map([](std::uint8_t grey) {
      return Rgb{grey, grey, grey};
    });
  return top_first(upright(std::move(stored.colour), exif_orientation(stored.exif)));
}

DeepImage decode_deep(std::string_view bytes, const std::filesystem::path& file) {
  DeepImage image = decode(bytes, file, Pixels::kDeep).deep;
  if (image.width() == 0)
    throw InputError(file, "", "this is no 16-bit grey PNG picture",
                     "Save the depths as such, and not as they are shown");
  return top_first(std::move(image));
}

std::string with_comment(std::string png, std::string_view text) {
  constexpr size_t kAfterHeader = 33;
  const auto big_endian = [](size_t value) {
    std::string bytes;
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(value >> shift);
    return bytes;
  };
  const std::string chunk = std::string("tEXtComment\0", 12).append(text);
  return png.insert(kAfterHeader,
                    big_endian(chunk.size() - 4) + chunk + big_endian(crc32_of(chunk)));
}

}  // namespace onplan
