#include "sim/ros_log.h"

#include <fmt/core.h>

#include "sim/mcap_writer.h"

namespace onplan {
namespace {

// The fields of the standard message types, which a bag has to carry.
const std::map<std::string_view, std::string_view> kFields{
    {"builtin_interfaces/Time", "int32 sec\nuint32 nanosec"},
    {"std_msgs/Header", "builtin_interfaces/Time stamp\nstring frame_id"},
    {"geometry_msgs/Point", "float64 x\nfloat64 y\nfloat64 z"},
    {"geometry_msgs/Vector3", "float64 x\nfloat64 y\nfloat64 z"},
    {"geometry_msgs/Quaternion", "float64 x\nfloat64 y\nfloat64 z\nfloat64 w"},
    {"geometry_msgs/Pose", "geometry_msgs/Point position\ngeometry_msgs/Quaternion orientation"},
    {"geometry_msgs/PoseWithCovariance", "geometry_msgs/Pose pose\nfloat64[36] covariance"},
    {"geometry_msgs/Twist", "geometry_msgs/Vector3 linear\ngeometry_msgs/Vector3 angular"},
    {"geometry_msgs/TwistWithCovariance", "geometry_msgs/Twist twist\nfloat64[36] covariance"},
    {"geometry_msgs/Transform",
     "geometry_msgs/Vector3 translation\ngeometry_msgs/Quaternion rotation"},
    {"geometry_msgs/TransformStamped",
     "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/Transform transform"},
    {"tf2_msgs/msg/TFMessage", "geometry_msgs/TransformStamped[] transforms"},
    {"nav_msgs/msg/Odometry",
     "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/PoseWithCovariance pose\n"
     "geometry_msgs/TwistWithCovariance twist"},
    {"sensor_msgs/PointField", "string name\nuint32 offset\nuint8 datatype\nuint32 count"},
    {"sensor_msgs/msg/PointCloud2",
     "std_msgs/Header header\nuint32 height\nuint32 width\nsensor_msgs/PointField[] fields\n"
     "bool is_bigendian\nuint32 point_step\nuint32 row_step\nuint8[] data\nbool is_dense"},
    {"sensor_msgs/msg/LaserScan",
     "std_msgs/Header header\nfloat32 angle_min\nfloat32 angle_max\nfloat32 angle_increment\n"
     "float32 time_increment\nfloat32 scan_time\nfloat32 range_min\nfloat32 range_max\n"
     "float32[] ranges\nfloat32[] intensities"}};

// A type's fields, then those of every type that it mentions.
std::string definition_of(std::string_view type) {
  std::string text = fmt::format("{}\n", kFields.at(type));
  for (size_t size = 0; size != text.size();) {
    size = text.size();
    for (const auto& [name, fields] : kFields) {
      const auto has = [&, part = name](std::string_view after) {
        return text.find(fmt::format("{}{}", part, after)) != std::string::npos;
      };
      if ((has(" ") || has("[")) && !has("\n"))
        text += fmt::format("{:=<80}\nMSG: {}\n{}\n", "", name, fields);
    }
  }
  return text;
}

// Little-endian CDR, in which a value is aligned to its own size.
class Cdr {
 public:
  template <typename T>
  Cdr& put(std::type_identity_t<T> value) {
    body_.bytes.resize((body_.bytes.size() + sizeof(T) - 1) / sizeof(T) * sizeof(T));
    body_.write<T>(value);
    return *this;
  }

  template <typename T>
  Cdr& put_all(const std::vector<double>& values) {
    for (const double value : values) put<T>(static_cast<T>(value));
    return *this;
  }

  Cdr& text(std::string_view value) {
    put<std::uint32_t>(value.size() + 1);
    body_.bytes.append(value).push_back('\0');
    return *this;
  }

  Cdr& header(Nanoseconds stamp, std::string_view frame) {
    return put<std::int32_t>(static_cast<int>(stamp / kSecond))
        .put<std::uint32_t>(stamp % kSecond)
        .text(frame);
  }

  std::string bytes() const { return std::string("\0\1\0\0", 4) + body_.bytes; }

 private:
  ByteWriter body_;
};

std::string encode_scan(const RangeScan& scan, double period) {
  const double last_angle =
      scan.first_angle + scan.angle_step * static_cast<double>(scan.ranges.size() - 1);
  Cdr cdr;
  cdr.header(scan.stamp, "laser");
  cdr.put_all<float>({scan.first_angle, last_angle, scan.angle_step, scan.seconds_per_beam, period,
                      scan.min_range, scan.max_range});
  cdr.put<std::uint32_t>(scan.ranges.size());
  for (const float range : scan.ranges) cdr.put<float>(range);
  return cdr.put<std::uint32_t>(0).bytes();
}

std::string encode_cloud(const CloudScan& scan) {
  constexpr std::uint8_t kFloat32 = 7;
  constexpr std::array kNames{"x", "y", "z", "time"};
  constexpr size_t kPointSize = kNames.size() * sizeof(float);
  const size_t count = scan.points.size();
  Cdr cdr;
  cdr.header(scan.stamp, "lidar").put<std::uint32_t>(1).put<std::uint32_t>(count);
  cdr.put<std::uint32_t>(kNames.size());
  for (size_t i = 0; i < kNames.size(); ++i) {
    cdr.text(kNames[i]).put<std::uint32_t>(i * sizeof(float));
    cdr.put<std::uint8_t>(kFloat32).put<std::uint32_t>(1);
  }
  cdr.put<std::uint8_t>(0).put<std::uint32_t>(kPointSize);
  cdr.put<std::uint32_t>(count * kPointSize).put<std::uint32_t>(count * kPointSize);
  for (size_t i = 0; i < count; ++i) {
    for (const float coordinate : scan.points[i]) cdr.put<float>(coordinate);
    cdr.put<float>(scan.delays[i]);
  }
  return cdr.put<std::uint8_t>(1).bytes();
}

std::string encode_odometry(Nanoseconds stamp, const Rigid2& pose, const Rigid2& step,
                            double period) {
  const std::vector<double> no_covariance(36);
  const Vec2& at = pose.translation();
  const Vec2 velocity = step.translation() / period;
  Cdr cdr;
  cdr.header(stamp, "odom").text("base_link");
  cdr.put_all<double>(
      {at.x(), at.y(), 0, 0, 0, std::sin(pose.angle() / 2), std::cos(pose.angle() / 2)});
  cdr.put_all<double>(no_covariance);
  cdr.put_all<double>({velocity.x(), velocity.y(), 0, 0, 0, step.angle() / period});
  return cdr.put_all<double>(no_covariance).bytes();
}

}  // namespace

std::string encode_bag(const SensorLog& log) {
  // Transient and local, so that a listener who joins a replay late still gets it.
  constexpr std::string_view kLatched =
      "- {history: 1, depth: 1, reliability: 1, durability: 1, deadline: {sec: 0, nsec: 0}, "
      "lifespan: {sec: 0, nsec: 0}, liveliness: 1, liveliness_lease_duration: {sec: 0, nsec: 0}, "
      "avoid_ros_namespace_conventions: false}";
  McapWriter writer;
  const auto channel = [&](std::string_view topic, std::string_view type,
                           std::string_view qos = "") {
    return writer.add_channel(topic, type, definition_of(type), qos);
  };
  if (!log.clouds.empty()) {
    const std::uint16_t points = channel("/points", "sensor_msgs/msg/PointCloud2");
    for (const CloudScan& scan : log.clouds)
      writer.add_message(points, scan.stamp, encode_cloud(scan));
    return writer.finish();
  }
  const std::uint16_t transforms = channel("/tf_static", "tf2_msgs/msg/TFMessage", kLatched);
  const std::uint16_t odometry = channel("/odom", "nav_msgs/msg/Odometry");
  const std::uint16_t laser = channel("/scan", "sensor_msgs/msg/LaserScan");

  const Nanoseconds start = log.scans.front().stamp;
  const Vec3 at = log.base_from_laser.translation();
  const Eigen::Quaterniond turn(log.base_from_laser.linear());
  Cdr mount;
  mount.put<std::uint32_t>(1).header(start, "base_link").text("laser");
  writer.add_message(
      transforms, start,
      mount.put_all<double>({at.x(), at.y(), at.z(), turn.x(), turn.y(), turn.z(), turn.w()})
          .bytes());
  const double period =
      to_seconds(log.scans.back().stamp - start) / static_cast<double>(log.scans.size() - 1);
  for (size_t i = 0; i < log.scans.size(); ++i) {
    const Nanoseconds stamp = log.scans[i].stamp;
    const Rigid2 step = log.odometry[i - (i > 0)].inverse() * log.odometry[i];
    writer.add_message(odometry, stamp, encode_odometry(stamp, log.odometry[i], step, period));
    writer.add_message(laser, stamp, encode_scan(log.scans[i], period));
  }
  return writer.finish();
}

}  // namespace onplan
