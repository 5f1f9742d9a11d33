// Decodes the ROS messages that a laser survey needs, from ROS 1's encoding or from CDR.
// Each function raises `Malformed` for a message that is not what its type says.
#pragma once

#include <string>
#include <vector>

#include "capture/bag/container.h"
#include "capture/cloud_scan.h"
#include "capture/range_scan.h"

namespace onplan {

struct LaserMessage {
  std::string frame;
  RangeScan scan;
};

struct CloudMessage {
  std::string frame;
  CloudScan scan;
};

struct TransformMessage {
  Nanoseconds stamp = 0;
  std::string parent;
  std::string child;
  Rigid3 parent_from_child = Rigid3::Identity();
};

bool is_laser(const Channel& channel);
bool is_cloud(const Channel& channel);
bool is_odometry(const Channel& channel);
bool is_transforms(const Channel& channel);

LaserMessage decode_laser(const BagMessage& message);
CloudMessage decode_cloud(const BagMessage& message);
TransformMessage decode_odometry(const BagMessage& message);
std::vector<TransformMessage> decode_transforms(const BagMessage& message);

}  // namespace onplan
