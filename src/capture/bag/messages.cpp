#include "capture/bag/messages.h"

#include "capture/bag/field_reader.h"
#include "capture/cloud/point_layout.h"

namespace onplan {
namespace {

std::vector<PointField> read_point_fields(FieldReader& reader) {
  constexpr std::array<std::pair<char, size_t>, 11> kTypes{{{'F', 0},
                                                            {'I', 1},
                                                            {'U', 1},
                                                            {'I', 2},
                                                            {'U', 2},
                                                            {'I', 4},
                                                            {'U', 4},
                                                            {'F', 4},
                                                            {'F', 8},
                                                            {'I', 8},
                                                            {'U', 8}}};
  std::vector<PointField> fields;
  for (size_t left = reader.count(); left > 0; --left) {
    PointField& field = fields.emplace_back(PointField{reader.frame()});
    field.offset = reader.read<std::uint32_t>();
    const auto type = reader.read<std::uint8_t>();
    std::tie(field.type, field.size) = kTypes.at(type < kTypes.size() ? type : 0);
    reader.read<std::uint32_t>();  // How many values it has.
  }
  return fields;
}

// Drivers count in seconds, or down to nanoseconds, from the stamp or from 1970. The unit is the
// one in which a scan takes a usual time.
std::vector<float> delays_from(const std::vector<double>& times, Nanoseconds stamp) {
  constexpr double kLongestScan = 0.6;  // Seconds.
  if (times.empty()) return {};
  const auto [first, last] = std::ranges::minmax(times);
  for (const double unit : {1.0, 1e-3, 1e-6, 1e-9}) {
    if (!(unit * (last - first) > kLongestScan / 1000 && unit * (last - first) <= kLongestScan))
      continue;
    double start = unit * first;
    if (std::abs(start) > kLongestScan) start -= to_seconds(stamp);
    if (std::abs(start) > kLongestScan) start = 0;  // Another clock.
    std::vector<float> delays;
    delays.reserve(times.size());
    for (const double time : times)
      delays.push_back(static_cast<float>(start + unit * (time - first)));
    return delays;
  }
  return {};
}

}  // namespace

bool is_laser(const Channel& channel) { return carries(channel, "sensor_msgs/LaserScan"); }
bool is_cloud(const Channel& channel) { return carries(channel, "sensor_msgs/PointCloud2"); }
bool is_odometry(const Channel& channel) { return carries(channel, "nav_msgs/Odometry"); }
bool is_transforms(const Channel& channel) {
  return carries(channel, "tf2_msgs/TFMessage") || carries(channel, "tf/tfMessage");
}

LaserMessage decode_laser(const BagMessage& message) {
  FieldReader fields(message);
  LaserMessage laser;
  RangeScan& scan = laser.scan;
  scan.stamp = fields.header_stamp();
  laser.frame = fields.frame();
  scan.first_angle = fields.finite<float>();
  fields.read<float>();  // The last angle, which drivers get wrong by a beam either way.
  scan.angle_step = fields.finite<float>();
  scan.seconds_per_beam = fields.read<float>();
  fields.read<float>();  // Time between scans.
  scan.min_range = fields.read<float>();
  scan.max_range = fields.read<float>();
  scan.ranges.resize(fields.count());
  for (float& range : scan.ranges) range = fields.read<float>();
  const double span = std::abs(scan.angle_step) * static_cast<double>(scan.ranges.size());
  if (scan.ranges.size() > 1 && (span == 0 || span > 3 * kPi)) {
    throw Malformed("`angle_increment` is zero or not in radians");
  }
  return laser;
}

CloudMessage decode_cloud(const BagMessage& message) {
  constexpr std::array kNamesOfTime{"t",           "time",       "timestamp",
                                    "offset_time", "time_stamp", "time_offset"};
  FieldReader reader(message);
  CloudMessage cloud;
  cloud.scan.stamp = reader.header_stamp();
  cloud.frame = reader.frame();
  const size_t height = reader.read<std::uint32_t>();
  const size_t width = reader.read<std::uint32_t>();
  std::vector<PointField> fields = read_point_fields(reader);
  const std::endian order =
      reader.read<std::uint8_t>() != 0 ? std::endian::big : std::endian::little;
  const size_t length = reader.read<std::uint32_t>();
  const size_t row_length = std::max<size_t>(reader.read<std::uint32_t>(), width * length);
  const std::string_view data = reader.bytes();
  if (height * width == 0) return cloud;
  std::erase_if(fields, [&](const PointField& field) {
    return !field.is_readable() || field.offset + field.size > length;
  });
  const PointLayout layout(fields, length, order);
  if (width * length > data.size() || (data.size() - width * length) / row_length < height - 1)
    throw Malformed("there are fewer points than `width` and `height` say");
  const auto time = std::ranges::find_first_of(fields, kNamesOfTime, {}, &PointField::name);
  std::vector<double> times;
  cloud.scan.points.reserve(height * width);
  times.reserve(height * width);
  for (size_t row = 0; row < height; ++row) {
    for (size_t column = 0; column < width; ++column) {
      const char* record = &data[row * row_length + column * length];
      const Vec3 point = layout.read(record);
      const double moment = time == fields.end() ? 0 : time->read(record, order);
      if (!(point.squaredNorm() < 1e12) || point.isZero(0) || !std::isfinite(moment))
        continue;  // No return.
      cloud.scan.points.emplace_back(point.cast<float>());
      times.push_back(moment);
    }
  }
  cloud.scan.delays = delays_from(times, cloud.scan.stamp);
  return cloud;
}

TransformMessage decode_odometry(const BagMessage& message) {
  return FieldReader(message).transform();
}

std::vector<TransformMessage> decode_transforms(const BagMessage& message) {
  FieldReader fields(message);
  std::vector<TransformMessage> transforms;
  for (size_t left = fields.count(); left > 0; --left) transforms.push_back(fields.transform());
  return transforms;
}

}  // namespace onplan
