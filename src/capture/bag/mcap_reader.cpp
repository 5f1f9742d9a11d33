// Reads the data section of an MCAP file.
#include <fmt/core.h>

#include <map>

#include "capture/bag/container.h"
#include "capture/bag/mcap_format.h"
#include "core/bytes.h"
#include "core/compression.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

using std::uint16_t;
using std::uint32_t;
using std::uint64_t;
using std::uint8_t;

class McapReader {
 public:
  McapReader(const BagFile& file, const MessageVisitor& visit, Warnings& losses)
      : file_(file), records_(file.plain), visit_(visit), losses_(losses) {}

  void read() {
    if (records_.take(mcap::kMagic.size()) != mcap::kMagic) {
      throw InputError(file_.named, "byte 5", "this is not MCAP version 0",
                       "Copy it again in binary mode, or convert it with `mcap convert`");
    }
    read_summary();
    records_.seek(mcap::kMagic.size());
    uint64_t start = 0;
    try {
      do {
        start = records_.position();
      } while (read_record());
    } catch (const Malformed&) {
      losses_.push_back(describe_loss(file_, start,
                                      "the file is cut off or damaged; every whole message up to "
                                      "here was read, and any after it are lost"));
    }
  }

 private:
  // It repeats the channels, which a damaged first chunk would otherwise take with it.
  void read_summary() {
    constexpr uint64_t kFooterSize = 28;
    try {
      records_.seek(std::max(records_.position() + records_.remaining(), kFooterSize) -
                    kFooterSize);
      const std::string footer = records_.take(kFooterSize);
      if (!footer.ends_with(mcap::kMagic)) return;
      for (records_.seek(ByteReader(footer).read<uint64_t>());;) {
        const std::string prefix = records_.take(9);
        ByteReader fields(prefix);
        const auto op = fields.read<uint8_t>();
        if (op != mcap::kSchema && op != mcap::kChannel) return;
        deliver(op, records_.take(fields.read<uint64_t>()));
      }
    } catch (const Malformed&) {
      return;  // A sound data section does without it.
    }
  }

  // Returns whether the data section goes on.
  bool read_record() {
    const uint64_t start = records_.position();
    const std::string prefix = records_.take(9);
    ByteReader fields(prefix);
    const auto op = fields.read<uint8_t>();
    const auto size = fields.read<uint64_t>();
    if (op == mcap::kDataEnd || op == mcap::kFooter) return false;
    if (op == 0) throw Malformed("zeros stand for a record");
    const bool cut_off = size > records_.remaining();
    if (op == mcap::kChunk) read_chunk(records_.take(size), cut_off, start);
    if (cut_off) throw Malformed("a record is incomplete");
    if (op >= mcap::kSchema && op <= mcap::kMessage) deliver(op, records_.take(size));
    if (records_.position() != start + 9 + size) records_.seek(start + 9 + size);
    return true;
  }

  void read_chunk(std::string_view record, bool cut_off, uint64_t start) {
    ByteReader fields(record);
    fields.take(3 * sizeof(uint64_t));  // First and last time, and the unpacked size.
    const auto crc = fields.read<uint32_t>();
    const std::string_view name = fields.sized();
    if (!name.empty() && name != "zstd" && name != "lz4") {
      throw InputError(file_.named, fmt::format("byte {}", start),
                       "the compression " + excerpt(name) + " is unknown",
                       "Convert it with `mcap compress --compression zstd`");
    }
    const auto size = fields.read<uint64_t>();
    const Codec codec = name == "zstd" ? Codec::kZstd : name == "lz4" ? Codec::kLz4 : Codec::kNone;
    const Decompressed chunk = decompress(codec, fields.take(std::min(size, fields.remaining())));
    try {
      if (!cut_off && (!chunk.whole || (crc != 0 && crc != crc32_of(chunk.bytes)))) {
        throw Malformed("it fails its checksum");
      }
      for (ByteReader reader(chunk.bytes); reader.remaining() > 0;) {
        const auto op = reader.read<uint8_t>();
        deliver(op, reader.take(reader.read<uint64_t>()));
      }
    } catch (const Malformed&) {
      if (!cut_off) losses_.push_back(describe_loss(file_, start, "a damaged chunk is lost"));
    }
  }

  void deliver(uint8_t op, std::string_view record) {
    ByteReader fields(record);
    if (op == mcap::kSchema) {
      const auto id = fields.read<uint16_t>();
      types_[id] = plain_type(fields.sized());
    } else if (op == mcap::kChannel) {
      Channel& channel = channels_[fields.read<uint16_t>()];
      channel.type = types_[fields.read<uint16_t>()];
      channel.topic = fields.sized();
      const std::string_view encoding = fields.sized();
      channel.encoding = encoding == "cdr"    ? Encoding::kCdr
                         : encoding == "ros1" ? Encoding::kRos1
                                              : Encoding::kOther;
    } else if (op == mcap::kMessage) {
      const auto id = fields.read<uint16_t>();
      fields.read<uint32_t>();  // Sequence number.
      const auto logged = static_cast<Nanoseconds>(fields.read<uint64_t>() % (1ULL << 62));
      fields.read<uint64_t>();  // Time of publishing.
      const auto channel = channels_.try_emplace(id, Channel{"(declared in a lost chunk)"}).first;
      visit_({channel->second, logged, fields.take(fields.remaining())});
    }
  }

  const BagFile& file_;
  RecordFile records_;
  const MessageVisitor& visit_;
  Warnings& losses_;
  std::map<uint16_t, std::string> types_;
  std::map<uint16_t, Channel> channels_;
};

}  // namespace

void read_mcap(const BagFile& file, const MessageVisitor& visit, Warnings& losses) {
  McapReader(file, visit, losses).read();
}

}  // namespace onplan
