// Writes an indexed MCAP file with zstd chunks, as `ros2 bag record` does.
#pragma once

#include <map>
#include <vector>

#include "core/bytes.h"
#include "core/time.h"

namespace onplan {

class McapWriter {
 public:
  McapWriter();

  /// Returns the channel's number. `definition` is the text of the ROS 2 message type.
  std::uint16_t add_channel(std::string_view topic, std::string_view type,
                            std::string_view definition, std::string_view qos = "");

  /// In order of time.
  void add_message(std::uint16_t channel, Nanoseconds time, std::string_view cdr);

  /// The whole file.
  std::string finish();

 private:
  void close_chunk();

  ByteWriter file_;
  ByteWriter schemas_;
  ByteWriter channels_;
  ByteWriter chunk_indexes_;
  std::vector<std::uint64_t> message_counts_;
  std::uint32_t chunk_count_ = 0;
  Nanoseconds first_time_ = -1;
  Nanoseconds last_time_ = 0;

  ByteWriter chunk_;
  Nanoseconds chunk_start_ = -1;
  std::map<std::uint16_t, ByteWriter> chunk_entries_;
};

}  // namespace onplan
