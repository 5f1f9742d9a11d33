// The three containers of ROS messages: ROS 1 bags, MCAP and SQLite. Each is read from front to
// back without its index, so that an unfinished or cut-off file gives all that it still holds.
#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <string_view>

#include "core/feedback.h"
#include "core/time.h"

namespace onplan {

enum class Encoding { kRos1, kCdr, kOther };

struct Channel {
  std::string topic;
  std::string type;  ///< As ROS 1 spells it: "sensor_msgs/LaserScan".
  Encoding encoding = Encoding::kOther;
};

struct BagMessage {
  const Channel& channel;
  Nanoseconds recorded;
  std::string_view data;
};

using MessageVisitor = std::function<void(const BagMessage&)>;

struct BagFile {
  std::filesystem::path named;  ///< As the user knows it.
  std::filesystem::path plain;  ///< Where it can be read: itself, or an unpacked copy.
};

void read_ros1_bag(const BagFile& file, const MessageVisitor& visit, Warnings& losses);
void read_mcap(const BagFile& file, const MessageVisitor& visit, Warnings& losses);
void read_sqlite_bag(const BagFile& file, const MessageVisitor& visit, Warnings& losses);

/// "sensor_msgs/msg/LaserScan" as "sensor_msgs/LaserScan".
std::string plain_type(std::string_view type);

/// A file of records whose stated lengths cannot be trusted.
class RecordFile {
 public:
  explicit RecordFile(const std::filesystem::path& file);

  std::uint64_t position() const { return position_; }
  std::uint64_t remaining() const { return size_ - position_; }

  /// The next `size` bytes, or as many as the file still has.
  std::string take(std::uint64_t size);
  void seek(std::uint64_t position);

 private:
  std::ifstream stream_;
  std::uint64_t size_;
  std::uint64_t position_ = 0;
};

/// The warning for a part of a file that cannot be read.
std::string describe_loss(const BagFile& file, std::uint64_t byte, std::string_view cause);

}  // namespace onplan
