// PNG through libpng, which reports errors by longjmp: nothing that owns memory is made after
// setjmp.
#include <png.h>

#include <csetjmp>
#include <cstring>
#include <stdexcept>

#include "core/picture_formats.h"
#include "onplan/error.h"

namespace onplan {
namespace {

class PngDecoder {
 public:
  explicit PngDecoder(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
        info_(png_create_info_struct(png_)) {
    png_set_read_fn(png_, this, on_read);
  }
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;

  StoredPicture decode(const std::filesystem::path& file, Pixels pixels) {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      throw InputError(file, "", "the PNG data is damaged: " + error_, "Export or copy it again");
    }
    png_read_info(png_, info_);
    check_picture_size(png_get_image_width(png_, info_), png_get_image_height(png_, info_), file);
    const bool is_deep = pixels == Pixels::kDeep && png_get_bit_depth(png_, info_) == 16 &&
                         png_get_color_type(png_, info_) == PNG_COLOR_TYPE_GRAY;
    if (is_deep) {
      png_set_swap(png_);
    } else {
      png_set_expand(png_);
      png_set_scale_16(png_);
    }
    if (pixels == Pixels::kColour) {
      png_set_gray_to_rgb(png_);
      png_set_strip_alpha(png_);
    }
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    if (is_deep) {
      read_as_stored(passes, stored_.deep);
    } else if (pixels == Pixels::kColour) {
      read_as_stored(passes, stored_.colour);
    } else {
      read_rows(passes);
    }
    png_read_end(png_, info_);
    png_uint_32 exif_size = 0;
    png_bytep exif = nullptr;
    if (png_get_eXIf_1(png_, info_, &exif_size, &exif) != 0) {
      stored_.exif.assign(reinterpret_cast<const char*>(exif), exif_size);
    }
    return std::move(stored_);
  }

 private:
  template <typename T>
  void read_as_stored(int passes, Grid<T>& grid) {
    grid = {static_cast<int>(png_get_image_width(png_, info_)),
            static_cast<int>(png_get_image_height(png_, info_))};
    for (int row = passes * grid.height() - 1; row >= 0; --row)
      png_read_row(png_, reinterpret_cast<png_bytep>(&grid(0, row % grid.height())), nullptr);
  }

  void read_rows(int passes) {
    const int width = static_cast<int>(png_get_image_width(png_, info_));
    const int height = static_cast<int>(png_get_image_height(png_, info_));
    const int channels = png_get_channels(png_, info_);
    const bool has_alpha = channels % 2 == 0;
    const size_t row_size = png_get_rowbytes(png_, info_);
    Picture& picture = stored_.picture;
    picture.grey = {width, height};
    if (has_alpha) picture.opacity = {width, height};
    rows_.resize(passes > 1 ? row_size * height : row_size);  // Interlaced rows fill up in passes.
    for (int pass = 1; pass <= passes; ++pass) {
      for (int y = height - 1; y >= 0; --y) {
        png_byte* pixel = rows_.data() + (passes > 1 ? row_size * y : 0);
        png_read_row(png_, pixel, nullptr);
        if (pass < passes) continue;
        for (int x = 0; x < width; ++x, pixel += channels) {
          picture.grey(x, y) = channels < 3 ? pixel[0] : (pixel[0] + pixel[1] + pixel[2]) / 3;
          if (has_alpha) picture.opacity(x, y) = pixel[channels - 1];
        }
      }
    }
  }

  static void on_read(png_structp png, png_bytep out, size_t size) {
    std::string_view& rest = static_cast<PngDecoder*>(png_get_io_ptr(png))->rest_;
    if (size > rest.size()) png_error(png, "it is cut off");
    std::memcpy(out, rest.data(), size);
    rest.remove_prefix(size);
  }
  static void on_error(png_structp png, const char* message) {
    static_cast<PngDecoder*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }
  static void on_warning(png_structp /*png*/, const char* /*message*/) {}  // About colour profiles.

  std::string_view rest_;
  std::string error_;
  png_structp png_;
  png_infop info_;
  std::vector<png_byte> rows_;
  StoredPicture stored_;
};

// A negative stride puts the grid's last row first.
template <typename T>
std::string encoded(png_image image, const Grid<T>& grid, int stride, const void* palette) {
  image.version = PNG_IMAGE_VERSION;
  image.width = grid.width();
  image.height = grid.height();
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, grid.cells().data(), stride,
                                palette) == 0)
    throw std::runtime_error(std::string("cannot encode a PNG picture: ") + image.message);
  return bytes.substr(0, size);
}

}  // namespace

StoredPicture decode_png(std::string_view bytes, const std::filesystem::path& file, Pixels pixels) {
  return PngDecoder(bytes).decode(file, pixels);
}

std::string encode_png(const Grid<std::uint8_t>& indices, std::span<const Rgba> palette) {
  return encoded({.format = PNG_FORMAT_RGBA_COLORMAP,
                  .colormap_entries = static_cast<png_uint_32>(palette.size())},
                 indices, -indices.width(), palette.data());
}

std::string encode_png(const DeepImage& image) {
  return encoded({.format = PNG_FORMAT_LINEAR_Y, .flags = PNG_IMAGE_FLAG_FAST}, image,
                 image.width(), nullptr);
}

}  // namespace onplan
