// Joins each scan from ROS 2 with the odometry of its moment and the laser's mount.
#pragma once

#include <deque>

#include "capture/bag/frame_tree.h"
#include "ros2/bridge.h"
#include "ros2/conversions.h"
#include "ros2/node.h"

namespace onplan::ros2 {

class Inbox {
 public:
  Inbox(const Node& node, const BridgeOptions& options);

  /// Takes what has come. Gives the newest scan that has all it needs, or else sets the complaint.
  std::optional<Sensing> collect();

  const std::string& complaint() const { return complaint_; }
  /// Those of the last scan that was given.
  const std::string& odometry_frame() const { return link_.parent; }
  const std::string& base_frame() const { return link_.child; }

  // Both are for after a scan was given.
  std::optional<Rigid2> odometry_when(Nanoseconds time) const;
  /// In the base's frame, which is lowered to the floor if tf has a `base_footprint`.
  std::optional<Rigid3> above_floor(const std::string& frame) const;

 private:
  using Track = std::deque<TransformMessage>;

  void take_scan(const sensor_msgs_msg_dds__LaserScan_& message);
  void take_transforms(const Transforms& message, bool is_static);
  void take_hint(const StampedPose& message);
  const char* fault_of(const RangeScan& scan, const Sweep& sweep, const Rigid2& odometry,
                       Nanoseconds now);
  std::optional<Sensing> complete(const LaserMessage& laser);

  BridgeOptions options_;
  std::string scan_topic_;
  std::string odometry_topic_;
  Reader<sensor_msgs_msg_dds__LaserScan_> scans_;
  Reader<nav_msgs_msg_dds__Odometry_> odometry_;
  Reader<Transforms> transforms_;
  Reader<Transforms> static_transforms_;
  Reader<StampedPose> hints_;
  std::deque<LaserMessage> waiting_;
  std::map<std::string, Track> tf_tracks_;  // By the base. Several robots may share tf.
  Track topic_track_;
  const Track* track_ = &topic_track_;  // Of the last scan that was given.
  FrameTree mounts_;
  TransformMessage link_;
  RangeCensus census_;
  std::optional<PoseHint> hint_;
  Nanoseconds last_stamp_ = -1;
  Nanoseconds clock_shift_ = 0;  // Keeps the times that are given out increasing.
  std::vector<float> last_ranges_;
  Rigid2 ranges_changed_at_;
  std::string complaint_;
};

}  // namespace onplan::ros2
