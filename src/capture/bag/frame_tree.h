// The tf tree of a whole recording: where the lasers sit, and which link is the odometry.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "capture/bag/messages.h"
#include "capture/clock.h"

namespace onplan {

/// The history of one frame in its parent.
struct Link {
  std::string parent;
  std::string child;
  Rigid3 first = Rigid3::Identity();
  bool moves = false;
  std::vector<MessageTime> times;
  std::vector<Rigid2> poses;

  void add(const TransformMessage& message, Nanoseconds recorded);
};

class FrameTree {
 public:
  /// A frame keeps its first parent. A static link is replaced by a later one.
  void add(const TransformMessage& message, Nanoseconds recorded, bool is_static);

  const Link* link_of(const std::string& child) const;

  /// The robot's base: the highest frame above `sensor` that travels with the robot.
  std::string base_of(const std::string& sensor) const;

  /// `base_from_sensor`. Nothing if the sensor has no link, or moves on the robot.
  std::optional<Rigid3> mount_of(const std::string& sensor) const;

  /// Nothing unless links that never move join the two frames.
  std::optional<Rigid3> rigid_transform(const std::string& target, const std::string& source) const;

 private:
  /// `frame`, its parent, and so on to the root.
  std::vector<std::string> ancestry(const std::string& frame) const;

  std::map<std::string, Link> links_;
};

}  // namespace onplan
