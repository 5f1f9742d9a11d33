// The fields of one ROS message, in ROS 1's encoding or in CDR.
#pragma once

#include "capture/bag/messages.h"
#include "core/bytes.h"

namespace onplan {

inline bool carries(const Channel& channel, std::string_view type) {
  return channel.encoding != Encoding::kOther && channel.type == type;
}

/// Both encodings lay the fields out in order. CDR adds a byte order, padding and a closing zero on
/// strings; ROS 1 adds a sequence number to headers.
class FieldReader {
 public:
  explicit FieldReader(const BagMessage& message)
      : reader_(message.data), cdr_(message.channel.encoding == Encoding::kCdr) {
    if (!cdr_) return;
    const auto kind = reader_.read<std::uint16_t>(std::endian::big);
    const bool second_version = kind == 6 || kind == 7;
    if (kind > 1 && !second_version) throw Malformed("it is not plain CDR");
    order_ = kind % 2 == 1 ? std::endian::little : std::endian::big;
    widest_alignment_ = second_version ? 4 : 8;
    reader_ = ByteReader(message.data.substr(2 + reader_.take(2).size()));
  }

  template <typename T>
  T read() {
    const size_t alignment = std::min(sizeof(T), widest_alignment_);
    reader_.take((alignment - reader_.position() % alignment) % alignment);
    return reader_.read<T>(order_);
  }

  template <typename T>
  T finite() {
    const T value = read<T>();
    if (!(std::abs(static_cast<double>(value)) < 1e9)) throw Malformed("a value is not finite");
    return value;
  }

  size_t count() {
    const auto count = read<std::uint32_t>();
    if (count > reader_.remaining()) throw Malformed("a list runs past the end of its message");
    return count;
  }

  std::string_view bytes() { return reader_.take(count()); }

  // ROS 1 allows a leading slash, which means nothing.
  std::string frame() {
    std::string_view name = bytes();
    if (name.ends_with('\0')) name.remove_suffix(1);
    if (name.starts_with('/')) name.remove_prefix(1);
    return std::string(name);
  }

  Nanoseconds header_stamp() {
    if (!cdr_) read<std::uint32_t>();
    const Nanoseconds seconds = read<std::uint32_t>();
    return seconds * kSecond + read<std::uint32_t>();
  }

  // A stamped transform and an odometry message open with the same fields.
  TransformMessage transform() {
    TransformMessage message{header_stamp(), frame(), frame()};
    std::array<double, 7> values{};
    for (double& value : values) value = finite<double>();
    const Eigen::Quaterniond rotation(values[6], values[3], values[4], values[5]);
    if (rotation.norm() < 0.5) throw Malformed("a rotation is not a unit quaternion");
    message.parent_from_child =
        Eigen::Translation3d(values[0], values[1], values[2]) * rotation.normalized();
    return message;
  }

 private:
  ByteReader reader_;
  bool cdr_;
  std::endian order_ = std::endian::little;
  size_t widest_alignment_ = 1;
};

}  // namespace onplan
