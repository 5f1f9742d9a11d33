#include "ros2/camera_feed.h"

#include <fmt/core.h>

#include "core/bytes.h"

namespace onplan::ros2 {
namespace {

std::optional<Camera> camera_of(const sensor_msgs_msg_dds__CameraInfo_& info) {
  constexpr std::uint32_t kMostPixels = 1 << 14;  // Each way.
  Camera camera{.width = static_cast<int>(std::min(info.width, kMostPixels)),
                .height = static_cast<int>(std::min(info.height, kMostPixels)),
                .focal = {info.k[0], info.k[4]},
                .centre = {info.k[2], info.k[5]}};
  if (!(camera.focal.minCoeff() > 0) || !camera.centre.allFinite() || info.width * info.height == 0)
    return std::nullopt;
  set_distortion(camera, info.distortion_model, {info.d._buffer, info.d._length});
  return camera;
}

PictureMessage picture_of(const sensor_msgs_msg_dds__Image_& image) {
  return {.stamp = time_of(image.header),
          .frame = frame_named(image.header.frame_id),
          .encoding = image.encoding,
          .width = static_cast<int>(image.width),
          .height = static_cast<int>(image.height),
          .row_length = image.step,
          .is_big_endian = image.is_bigendian != 0,
          .data = {image.data._buffer, image.data._buffer + image.data._length}};
}

}  // namespace

CameraFeed::CameraFeed(const Node& node, const std::string& name)
    : name_(node.full_name(name)),
      images_{node.reader(name + "/image_raw", sensor_msgs_msg_dds__Image__desc, {})},
      infos_{node.reader(name + "/camera_info", sensor_msgs_msg_dds__CameraInfo__desc, {})},
      complaint_(fmt::format("No pictures come on {}/image_raw.", name_)) {}

template <typename Picture, typename Decode>
std::optional<CameraFeed::Taken<Picture>> CameraFeed::take(Decode decode) {
  std::optional<Taken<Picture>> taken;
  try {
    infos_.take([&](const auto& info) { camera_ = camera_of(info); });
    images_.take([&](const auto& image) {
      if (!camera_) throw Malformed("no calibration has come on camera_info");
      const PictureMessage message = picture_of(image);
      Picture picture = decode(message);
      taken = {message.stamp, message.frame, camera_->resized(picture.width(), picture.height()),
               std::move(picture)};
      complaint_.clear();
    });
  } catch (const Malformed& fault) {
    complaint_ = fmt::format("The pictures of {} cannot be used: {}.", name_, fault.what());
  }
  return taken;
}

std::optional<CameraFeed::Taken<ColourImage>> CameraFeed::colour() {
  return take<ColourImage>([](const PictureMessage& message) { return message.colour(); });
}

std::optional<CameraFeed::Taken<GreyImage>> CameraFeed::grey() {
  return take<GreyImage>([](const PictureMessage& message) { return grey_of(message.colour()); });
}

std::optional<CameraFeed::Taken<Grid<float>>> CameraFeed::depths() {
  return take<Grid<float>>([](const PictureMessage& message) {
    constexpr double kMillimetres = 1000;
    if (!message.holds_depths("depth")) throw Malformed("their encoding is not 16UC1 or 32FC1");
    return message.depths(kMillimetres);
  });
}

}  // namespace onplan::ros2
