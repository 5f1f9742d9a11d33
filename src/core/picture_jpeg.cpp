// JPEG through libjpeg, which reports errors by longjmp: nothing that owns memory is made after
// setjmp.
#include <csetjmp>
#include <cstdio>

#include <jpeglib.h>

#include <jerror.h>

#include "core/picture_formats.h"
#include "onplan/error.h"

namespace onplan {
namespace {

class JpegDecoder {
 public:
  JpegDecoder() {
    jpeg_.err = jpeg_std_error(&errors_);
    jpeg_.client_data = this;
    errors_.error_exit = on_error;
    errors_.emit_message = on_message;
    jpeg_create_decompress(&jpeg_);
  }
  ~JpegDecoder() { jpeg_destroy_decompress(&jpeg_); }
  JpegDecoder(const JpegDecoder&) = delete;
  JpegDecoder& operator=(const JpegDecoder&) = delete;

  StoredPicture decode(std::string_view bytes, const std::filesystem::path& file, Pixels pixels) {
    if (setjmp(escape_) != 0) {
      throw InputError(file, "", std::string("the JPEG data cannot be read: ") + message_.data(),
                       "Export it again, as RGB or as PNG");
    }
    jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
    jpeg_save_markers(&jpeg_, JPEG_APP0 + 1, 0xFFFF);
    jpeg_read_header(&jpeg_, TRUE);
    check_picture_size(jpeg_.image_width, jpeg_.image_height, file);
    for (jpeg_saved_marker_ptr marker = jpeg_.marker_list; marker; marker = marker->next) {
      const std::string_view data(reinterpret_cast<const char*>(marker->data), marker->data_length);
      if (data.starts_with(std::string_view("Exif\0\0", 6))) stored_.exif = data.substr(6);
    }
    jpeg_.out_color_space = JCS_RGB;
    jpeg_start_decompress(&jpeg_);
    if (pixels == Pixels::kColour) return read_colour();
    Grid<std::uint8_t>& grey = stored_.picture.grey;
    grey = {static_cast<int>(jpeg_.output_width), static_cast<int>(jpeg_.output_height)};
    row_.resize(size_t{3} * grey.width());
    for (int y = grey.height() - 1; y >= 0; --y) {
      JSAMPLE* pixel = row_.data();
      jpeg_read_scanlines(&jpeg_, &pixel, 1);
      for (int x = 0; x < grey.width(); ++x, pixel += 3) {
        grey(x, y) = (pixel[0] + pixel[1] + pixel[2]) / 3;
      }
    }
    return std::move(stored_);
  }

 private:
  StoredPicture read_colour() {
    stored_.colour = {static_cast<int>(jpeg_.output_width), static_cast<int>(jpeg_.output_height)};
    for (int y = stored_.colour.height() - 1; y >= 0; --y) {
      JSAMPLE* row = stored_.colour(0, y).data();
      jpeg_read_scanlines(&jpeg_, &row, 1);
    }
    return std::move(stored_);
  }

  static void on_error(j_common_ptr jpeg) {
    auto* self = static_cast<JpegDecoder*>(jpeg->client_data);
    jpeg->err->format_message(jpeg, self->message_.data());
    std::longjmp(self->escape_, 1);
  }

  // libjpeg only warns of lost data and paints the rest grey, which would read as unknown space.
  static void on_message(j_common_ptr jpeg, int /*level*/) {
    const int code = jpeg->err->msg_code;
    if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE) {
      on_error(jpeg);
    }
  }

  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  std::jmp_buf escape_{};
  std::array<char, JMSG_LENGTH_MAX> message_{};
  std::vector<JSAMPLE> row_;
  StoredPicture stored_;
};

}  // namespace

StoredPicture decode_jpeg(std::string_view bytes, const std::filesystem::path& file,
                          Pixels pixels) {
  return JpegDecoder().decode(bytes, file, pixels);
}

std::string encode_jpeg(const ColourImage& image, int quality) {
  jpeg_compress_struct jpeg{};
  jpeg_error_mgr errors{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  unsigned char* buffer = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&jpeg, &buffer, &size);
  jpeg.image_width = image.width();
  jpeg.image_height = image.height();
  jpeg.input_components = 3;
  jpeg.in_color_space = JCS_RGB;
  jpeg_set_defaults(&jpeg);
  jpeg_set_quality(&jpeg, quality, TRUE);
  jpeg_start_compress(&jpeg, TRUE);
  for (int y = 0; y < image.height(); ++y) {
    auto* row = const_cast<JSAMPLE*>(image(0, y).data());
    jpeg_write_scanlines(&jpeg, &row, 1);
  }
  jpeg_finish_compress(&jpeg);
  jpeg_destroy_compress(&jpeg);
  std::string bytes(reinterpret_cast<const char*>(buffer), size);
  std::free(buffer);
  return bytes;
}

}  // namespace onplan
