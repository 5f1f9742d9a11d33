#include "capture/bag/picture_messages.h"

#include <opencv2/imgproc.hpp>

#include "capture/bag/field_reader.h"
#include "core/opencv_view.h"
#include "core/text.h"

namespace onplan {
namespace {

struct PixelFormat {
  std::string_view name;
  int bytes;
  int conversion;
};

// OpenCV names a Bayer pattern by its second row.
constexpr std::array<PixelFormat, 15> kPixelFormats{{
    {"rgb8", 3, -1},
    {"bgr8", 3, cv::COLOR_BGR2RGB},
    {"8UC3", 3, cv::COLOR_BGR2RGB},
    {"rgba8", 4, cv::COLOR_RGBA2RGB},
    {"bgra8", 4, cv::COLOR_BGRA2RGB},
    {"mono8", 1, cv::COLOR_GRAY2RGB},
    {"8UC1", 1, cv::COLOR_GRAY2RGB},
    {"bayer_rggb8", 1, cv::COLOR_BayerBG2RGB},
    {"bayer_bggr8", 1, cv::COLOR_BayerRG2RGB},
    {"bayer_gbrg8", 1, cv::COLOR_BayerGR2RGB},
    {"bayer_grbg8", 1, cv::COLOR_BayerGB2RGB},
    {"yuv422", 2, cv::COLOR_YUV2RGB_UYVY},
    {"uyvy", 2, cv::COLOR_YUV2RGB_UYVY},
    {"yuv422_yuy2", 2, cv::COLOR_YUV2RGB_YUY2},
    {"yuyv", 2, cv::COLOR_YUV2RGB_YUY2},
}};

void require_rows(const PictureMessage& picture, size_t bytes) {
  if (picture.width < 2 || picture.height < 2 || picture.row_length < bytes * picture.width ||
      picture.data.size() / picture.row_length < static_cast<size_t>(picture.height))
    throw Malformed("there are fewer pixels than `width` and `height` say");
}

template <typename T>
Grid<float> raw_depths(const PictureMessage& picture, double units) {
  require_rows(picture, sizeof(T));
  Grid<float> depths(picture.width, picture.height);
  for (int y = 0; y < picture.height; ++y) {
    ByteReader row(std::string_view(picture.data).substr(y * picture.row_length));
    for (int x = 0; x < picture.width; ++x) {
      const auto depth = static_cast<float>(
          row.read<T>(picture.is_big_endian ? std::endian::big : std::endian::little) / units);
      depths(x, y) = std::isfinite(depth) ? depth : 0;
    }
  }
  return depths;
}

// A sensor seldom fills its sixteen bits.
ColourImage stretched(const Grid<float>& levels) {
  const float brightest = std::max(std::ranges::max(levels.cells()), 1.0F);
  return levels.map([brightest](float level) {
    const auto grey = static_cast<std::uint8_t>(255 * level / brightest);
    return Rgb{grey, grey, grey};
  });
}

}  // namespace

bool PictureMessage::holds_depths(std::string_view topic) const {
  return encoding.starts_with("16UC1") || encoding.starts_with("32FC1") ||
         (encoding.starts_with("mono16") && lower_case(topic).find("depth") != std::string::npos);
}

ColourImage PictureMessage::colour() const {
  if (is_compressed) return decode_colour(data, "");
  if (encoding == "mono16") return stretched(raw_depths<std::uint16_t>(*this, 1));
  const auto* const format = std::ranges::find(kPixelFormats, encoding, &PixelFormat::name);
  if (format == kPixelFormats.end() || (format->bytes == 2 && width % 2 == 1))
    throw Malformed("the encoding " + excerpt(encoding) + " is not read");
  require_rows(*this, format->bytes);
  const cv::Mat stored(height, width, CV_8UC(format->bytes), const_cast<char*>(data.data()),
                       row_length);
  ColourImage image(width, height);
  if (format->conversion < 0) {
    stored.copyTo(view_of(image));
  } else {
    cv::cvtColor(stored, view_of(image), format->conversion);
  }
  return image;
}

Grid<float> PictureMessage::depths(double units) const {
  const bool is_float = encoding.starts_with("32FC1");
  if (!is_compressed)
    return is_float ? raw_depths<float>(*this, 1) : raw_depths<std::uint16_t>(*this, units);
  // `compressedDepth` puts before the PNG how it turned floats into whole inverse depths.
  ByteReader reader(data);
  const auto header =
      data.starts_with("\x89PNG") ? std::array<float, 3>{} : reader.read<std::array<float, 3>>();
  return decode_deep(reader.take(reader.remaining()), "").map([&](std::uint16_t stored) {
    const auto value = static_cast<float>(stored);
    return stored == 0 ? 0
           : is_float  ? header[1] / (value - header[2])
                       : value / static_cast<float>(units);
  });
}

bool is_picture(const Channel& channel) {
  return carries(channel, "sensor_msgs/Image") || carries(channel, "sensor_msgs/CompressedImage");
}

bool is_camera_info(const Channel& channel) { return carries(channel, "sensor_msgs/CameraInfo"); }

PictureMessage decode_picture(const BagMessage& message) {
  FieldReader fields(message);
  PictureMessage picture{fields.header_stamp(), fields.frame()};
  picture.is_compressed = message.channel.type != "sensor_msgs/Image";
  if (!picture.is_compressed) {
    picture.height = static_cast<int>(fields.finite<std::int32_t>());
    picture.width = static_cast<int>(fields.finite<std::int32_t>());
  }
  picture.encoding = fields.frame();
  if (!picture.is_compressed) {
    picture.is_big_endian = fields.read<std::uint8_t>() != 0;
    picture.row_length = fields.read<std::uint32_t>();
  }
  picture.data = fields.bytes();
  return picture;
}

std::optional<Calibration> decode_camera_info(const BagMessage& message, bool is_rectified) {
  FieldReader fields(message);
  fields.header_stamp();
  fields.frame();
  Calibration result;
  Camera& camera = result.camera;
  camera.height = fields.finite<std::int32_t>();
  camera.width = fields.finite<std::int32_t>();
  const std::string model = fields.frame();
  const auto numbers = [&](size_t count) {
    std::vector<double> values(count);
    for (double& value : values) value = fields.finite<double>();
    return values;
  };
  const std::vector<double> distortion = numbers(fields.count());
  const std::vector<double> k = numbers(9);
  const Mat3 turn = Mat3(numbers(9).data()).transpose();
  const std::vector<double> p = numbers(12);
  if (k[0] == 0) return std::nullopt;
  is_rectified &= p[0] > 0;
  camera.focal = is_rectified ? Vec2(p[0], p[5]) : Vec2(k[0], k[4]);
  camera.centre = is_rectified ? Vec2(p[2], p[6]) : Vec2(k[2], k[5]);
  set_distortion(camera, is_rectified ? "" : model,
                 std::span(distortion).first(is_rectified ? 0 : distortion.size()));
  fields.read<std::uint32_t>();  // The binning shows in the pictures' size.
  fields.read<std::uint32_t>();
  const std::array region{fields.finite<std::int32_t>(), fields.finite<std::int32_t>(),
                          fields.finite<std::int32_t>(), fields.finite<std::int32_t>()};
  if (const auto [x, y, height, width] = region; height > 0 && width > 0) {
    camera.centre -= Vec2(x, y);
    std::tie(camera.width, camera.height) = std::pair(width, height);
  }
  if (p[0] > 0)
    result.body_from_camera =
        Eigen::Translation3d(-p[3] / p[0], 0, 0) *
        Rigid3(is_rectified || !turn.isUnitary(1e-2) ? Mat3::Identity() : turn);
  return result;
}

}  // namespace onplan
