// PBM, PGM and PPM, plain and raw. ROS saves its maps as raw PGM.
#include <fmt/core.h>

#include <cctype>
#include <charconv>

#include "core/picture_formats.h"
#include "onplan/error.h"

namespace onplan {
namespace {

struct Cursor {
  std::string_view bytes;
  const std::filesystem::path& file;
  size_t at = 2;

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(file, fmt::format("byte {}", at), cause, "Save or copy the picture again");
  }

  unsigned byte() {
    if (at >= bytes.size()) fail("the picture is cut off");
    return static_cast<unsigned char>(bytes[at++]);
  }

  // The next character that is neither a blank nor part of a comment.
  unsigned symbol() {
    for (bool in_comment = false;;) {
      const unsigned next = byte();
      in_comment = next == '#' || (in_comment && next != '\n' && next != '\r');
      if (!in_comment && std::isspace(static_cast<int>(next)) == 0) return next;
    }
  }

  unsigned number() {
    symbol();
    unsigned value = 0;
    const auto [end, error] = std::from_chars(bytes.begin() + --at, bytes.end(), value);
    if (error != std::errc()) fail("a whole number is missing");
    at = end - bytes.begin();
    return value;
  }
};

}  // namespace

StoredPicture decode_netpbm(std::string_view bytes, const std::filesystem::path& file) {
  const int type = bytes[1] - '0';
  const bool raw = type >= 4;
  const bool bitmap = type % 3 == 1;
  const unsigned channels = type % 3 == 0 ? 3 : 1;
  Cursor cursor{bytes, file};
  const unsigned width = cursor.number();
  const unsigned height = cursor.number();
  const unsigned white = bitmap ? 1 : cursor.number();
  check_picture_size(width, height, file);
  if (white == 0 || white > 65535) cursor.fail("the largest grey value is not 1 to 65535");
  if (raw) cursor.byte();

  unsigned packed = 0;
  const auto sample = [&](int x) {
    if (!raw) return bitmap ? unsigned{cursor.symbol() == '0'} : cursor.number();
    if (bitmap) {
      if (x % 8 == 0) packed = cursor.byte();
      return ~packed >> (7 - x % 8) & 1;
    }
    const unsigned first = cursor.byte();
    return white < 256 ? first : first << 8 | cursor.byte();
  };
  Grid<std::uint8_t> grey(static_cast<int>(width), static_cast<int>(height));
  for (int y = grey.height() - 1; y >= 0; --y) {
    for (int x = 0; x < grey.width(); ++x) {
      unsigned sum = 0;
      for (unsigned channel = 0; channel < channels; ++channel) sum += std::min(sample(x), white);
      grey(x, y) = (sum * 255 + white / 2) / (channels * white);
    }
  }
  return {.picture = {.grey = std::move(grey)}};
}

std::string encode_pgm(const Grid<std::uint8_t>& grey) {
  std::string bytes = fmt::format("P5\n{} {}\n255\n", grey.width(), grey.height());
  for (int y = grey.height() - 1; y >= 0; --y) {
    bytes.append(reinterpret_cast<const char*>(&grey(0, y)), grey.width());
  }
  return bytes;
}

}  // namespace onplan
