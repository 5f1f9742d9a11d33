// The ROS 1 bag format, version 2.0: http://wiki.ros.org/Bags/Format/2.0
#include <fmt/core.h>

#include <map>

#include "capture/bag/container.h"
#include "core/bytes.h"
#include "core/compression.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

enum Op : std::uint8_t { kMessage = 2, kBagHeader = 3, kIndex = 4, kChunk = 5, kConnection = 7 };

// A header is a list of `name=value` fields, each after its length.
std::string_view field(std::string_view header, std::string_view name) {
  for (ByteReader reader(header); reader.remaining() > 0;) {
    const std::string_view entry = reader.sized();
    if (entry.starts_with(name) && entry.substr(name.size()).starts_with('=')) {
      return entry.substr(name.size() + 1);
    }
  }
  throw Malformed(fmt::format("a record has no `{}` field", name));
}

template <typename T>
T number(std::string_view header, std::string_view name) {
  return ByteReader(field(header, name)).read<T>();
}

class Ros1Reader {
 public:
  Ros1Reader(const BagFile& file, const MessageVisitor& visit, Warnings& losses)
      : file_(file), records_(file.plain), visit_(visit), losses_(losses) {}

  void read() {
    constexpr std::string_view kMagic = "#ROSBAG V2.0\n";
    if (const std::string magic = records_.take(kMagic.size() + 2); !magic.starts_with(kMagic)) {
      throw InputError(file_.named, "line 1",
                       excerpt(magic.substr(0, magic.find('\n'))) + " is an obsolete bag format",
                       "Convert it to version 2.0 with `rosbag fix` or `rosbag reindex`");
    }
    records_.seek(kMagic.size());
    std::uint64_t start = 0;
    try {
      while (records_.remaining() > 0) {
        start = records_.position();
        read_record();
      }
    } catch (const Malformed& fault) {
      losses_.push_back(describe_loss(
          file_, start,
          fmt::format("the bag is cut off or damaged ({}); the last {} bytes are lost",
                      fault.what(), std::filesystem::file_size(file_.plain) - start)));
      return;
    }
    if (index_position_ == 0 || index_position_ > records_.position()) {
      losses_.push_back(describe_loss(file_, records_.position(),
                                      "the bag ends with no index, so it was cut off or never "
                                      "closed; every whole message up to here was read"));
    }
  }

 private:
  std::uint32_t take_length() { return ByteReader(records_.take(4)).read<std::uint32_t>(); }

  // The index repeats them, and a damaged first chunk would otherwise take them with it.
  void read_listed_connections() {
    const std::uint64_t position = records_.position();
    try {
      for (records_.seek(index_position_); index_position_ > position;) {
        const std::string header = records_.take(take_length());
        if (number<std::uint8_t>(header, "op") != kConnection) break;
        deliver(header, records_.take(take_length()));
      }
    } catch (const Malformed&) {
      channels_.clear();  // Sound chunks do without them.
    }
    records_.seek(position);
  }

  void read_record() {
    const std::string header = records_.take(take_length());
    std::uint64_t size = take_length();
    const auto op = number<std::uint8_t>(header, "op");
    if (op == kChunk) return read_chunk(header, size);
    if (op == kMessage || op == kConnection) {
      if (size > records_.remaining()) throw Malformed("a message is incomplete");
      return deliver(header, records_.take(size));
    }
    if (op == kBagHeader) {
      index_position_ = number<std::uint64_t>(header, "index_pos");
      if (header.find("encryptor=") != std::string::npos &&
          !field(header, "encryptor").ends_with("NoEncryptor")) {
        throw InputError(file_.named, "header", "the bag is encrypted", "Run `rosbag decrypt`");
      }
      read_listed_connections();
    }
    // Early writers overstate the length of an index; an entry always takes 12 bytes.
    if (op == kIndex) size = 12ULL * number<std::uint32_t>(header, "count");
    records_.seek(records_.position() + size);
  }

  // A chunk's length is written when it is closed; until then it reads 0 and runs to the end.
  void read_chunk(std::string_view header, std::uint64_t size) {
    const std::uint64_t start = records_.position();
    const std::string_view name = field(header, "compression");
    if (name != "none" && name != "bz2" && name != "lz4") {
      throw InputError(file_.named, fmt::format("byte {}", start),
                       "the compression " + excerpt(name) + " is unknown",
                       "Run `rosbag decompress`");
    }
    if (size == 0 && index_position_ == 0) size = records_.remaining();
    const bool cut_off = size > records_.remaining();
    const Codec codec = name == "bz2" ? Codec::kBzip2 : name == "lz4" ? Codec::kLz4 : Codec::kNone;
    const Decompressed chunk = decompress(codec, records_.take(size));
    ByteReader reader(chunk.bytes);
    try {
      if (!chunk.whole && records_.remaining() > 0) throw Malformed("it fails its checksum");
      while (reader.remaining() > 0) {
        const std::string_view record_header = reader.sized();
        deliver(record_header, reader.sized());
      }
      if (cut_off || !chunk.whole) throw Malformed("it is incomplete");
    } catch (const Malformed&) {
      losses_.push_back(describe_loss(
          file_, start, "a chunk is cut off or damaged; its messages from there on are lost"));
    }
  }

  void deliver(std::string_view header, std::string_view data) {
    const auto id = number<std::uint32_t>(header, "conn");
    if (number<std::uint8_t>(header, "op") == kConnection) {
      channels_[id] = {std::string(field(header, "topic")), std::string(field(data, "type")),
                       Encoding::kRos1};
      return;
    }
    ByteReader time(field(header, "time"));
    const Nanoseconds seconds = time.read<std::uint32_t>();
    const auto channel = channels_.try_emplace(id, Channel{"(declared in a lost chunk)"}).first;
    visit_({channel->second, seconds * kSecond + time.read<std::uint32_t>(), data});
  }

  const BagFile& file_;
  RecordFile records_;
  const MessageVisitor& visit_;
  Warnings& losses_;
  std::map<std::uint32_t, Channel> channels_;
  std::uint64_t index_position_ = 0;
};

}  // namespace

void read_ros1_bag(const BagFile& file, const MessageVisitor& visit, Warnings& losses) {
  Ros1Reader(file, visit, losses).read();
}

}  // namespace onplan
