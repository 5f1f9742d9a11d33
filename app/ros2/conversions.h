// Between ROS 2's messages and onplan's own types.
#pragma once

#include "capture/bag/messages.h"
#include "messages.h"

namespace onplan::ros2 {

using Header = std_msgs_msg_dds__Header_;
using Pose = geometry_msgs_msg_dds__Pose_;
using StampedPose = geometry_msgs_msg_dds__PoseWithCovarianceStamped_;
using Transforms = tf2_msgs_msg_dds__TFMessage_;

inline constexpr const char* kMapFrame = "map";

inline Nanoseconds time_of(const Header& header) {
  return header.stamp.sec * kSecond + header.stamp.nanosec;
}

/// Writing a message does not change it, though its C type would allow that.
inline char* lent(const char* text) { return const_cast<char*>(text); }

inline Header header_of(Nanoseconds time, const char* frame) {
  return {{static_cast<std::int32_t>(time / kSecond), static_cast<std::uint32_t>(time % kSecond)},
          lent(frame)};
}

inline std::string frame_named(std::string_view name) {
  return std::string(name.substr(name.starts_with('/') ? 1 : 0));
}

/// None if it is not finite, or its quaternion is no rotation.
template <typename Point>
std::optional<Rigid3> rigid_of(const Point& point, const geometry_msgs_msg_dds__Quaternion_& turn) {
  const Eigen::Quaterniond rotation(turn.w, turn.x, turn.y, turn.z);
  const Vec3 place(point.x, point.y, point.z);
  if (!(std::abs(rotation.norm() - 1) < 0.1 && place.norm() < 1e8)) return std::nullopt;
  return Eigen::Translation3d(place) * rotation.normalized();
}

/// Without those that are not finite.
inline std::vector<TransformMessage> links_of(const Transforms& message) {
  std::vector<TransformMessage> links;
  for (const auto& each : std::span(message.transforms._buffer, message.transforms._length)) {
    if (const auto pose = rigid_of(each.transform.translation, each.transform.rotation))
      links.push_back({time_of(each.header), frame_named(each.header.frame_id),
                       frame_named(each.child_frame_id), *pose});
  }
  return links;
}

inline Pose pose_of(const Rigid2& pose) {
  return {{pose.translation().x(), pose.translation().y(), 0},
          {0, 0, std::sin(pose.angle() / 2), std::cos(pose.angle() / 2)}};
}

}  // namespace onplan::ros2
