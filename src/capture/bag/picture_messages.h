// Decodes the ROS messages of cameras. Each function raises `Malformed` for a message that is not
// what its type says.
#pragma once

#include "capture/bag/container.h"
#include "capture/footage/calibration.h"
#include "core/image.h"

namespace onplan {

/// An Image or a CompressedImage, still packed.
struct PictureMessage {
  Nanoseconds stamp = 0;
  std::string frame;
  std::string encoding;  ///< Or the format of a compressed one.
  bool is_compressed = false;
  int width = 0;
  int height = 0;
  size_t row_length = 0;
  bool is_big_endian = false;
  std::string data;

  /// Depth cameras and grey ones both send `mono16`, so the topic's name must tell.
  bool holds_depths(std::string_view topic) const;
  ColourImage colour() const;
  /// In metres. `units` is for each metre, and counts for whole numbers only.
  Grid<float> depths(double units) const;
};

bool is_picture(const Channel& channel);
bool is_camera_info(const Channel& channel);

PictureMessage decode_picture(const BagMessage& message);
/// None for a camera that is not calibrated. `is_rectified` tells which pictures it is wanted for.
std::optional<Calibration> decode_camera_info(const BagMessage& message, bool is_rectified);

}  // namespace onplan
