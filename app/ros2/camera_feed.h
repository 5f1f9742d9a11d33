// The pictures of one camera, with its calibration.
#pragma once

#include "capture/bag/picture_messages.h"
#include "perceive/depth_picture.h"
#include "ros2/conversions.h"
#include "ros2/node.h"

namespace onplan::ros2 {

class CameraFeed {
 public:
  template <typename Picture>
  struct Taken {
    Nanoseconds time = 0;
    std::string frame;
    Camera camera;
    Picture picture;
  };

  /// It reads `image_raw` and `camera_info` in that namespace.
  CameraFeed(const Node& node, const std::string& name);

  /// The newest that has come since the last call. None with no calibration, or if it cannot be
  /// read, which the complaint then tells.
  std::optional<Taken<ColourImage>> colour();
  std::optional<Taken<GreyImage>> grey();
  std::optional<Taken<Grid<float>>> depths();

  /// Why it has never given a picture, as a sentence. Empty once it has.
  const std::string& complaint() const { return complaint_; }

 private:
  template <typename Picture, typename Decode>
  std::optional<Taken<Picture>> take(Decode decode);

  std::string name_;
  Reader<sensor_msgs_msg_dds__Image_> images_;
  Reader<sensor_msgs_msg_dds__CameraInfo_> infos_;
  std::optional<Camera> camera_;
  std::string complaint_;
};

}  // namespace onplan::ros2
