#include "sim/mcap_writer.h"

#include <numeric>

#include "capture/bag/mcap_format.h"
#include "core/compression.h"

namespace onplan {
namespace {

using std::uint16_t, std::uint32_t, std::uint64_t;

void add_record(ByteWriter& out, mcap::Op op, const ByteWriter& content) {
  out.write<std::uint8_t>(op).write<uint64_t>(content.bytes.size()).bytes += content.bytes;
}

}  // namespace

McapWriter::McapWriter() : file_{std::string(mcap::kMagic)} {
  add_record(file_, mcap::kHeader, ByteWriter().sized("ros2").sized("onplan"));
}

uint16_t McapWriter::add_channel(std::string_view topic, std::string_view type,
                                 std::string_view definition, std::string_view qos) {
  message_counts_.push_back(0);
  const auto id = static_cast<uint16_t>(message_counts_.size());
  ByteWriter schema;
  schema.write<uint16_t>(id).sized(type).sized("ros2msg").sized(definition);
  ByteWriter channel;
  channel.write<uint16_t>(id).write<uint16_t>(id).sized(topic).sized("cdr");
  channel.sized(ByteWriter().sized("offered_qos_profiles").sized(qos).bytes);
  for (ByteWriter* out : {&chunk_, &schemas_}) add_record(*out, mcap::kSchema, schema);
  for (ByteWriter* out : {&chunk_, &channels_}) add_record(*out, mcap::kChannel, channel);
  return id;
}

void McapWriter::add_message(uint16_t channel, Nanoseconds time, std::string_view cdr) {
  constexpr size_t kChunkSize = 1 << 19;
  if (first_time_ < 0) first_time_ = time;
  if (chunk_start_ < 0) chunk_start_ = time;
  last_time_ = time;
  chunk_entries_[channel].write<uint64_t>(time).write<uint64_t>(chunk_.bytes.size());
  ByteWriter message;
  message.write<uint16_t>(channel).write<uint32_t>(message_counts_[channel - 1]++);
  message.write<uint64_t>(time).write<uint64_t>(time).bytes += cdr;
  add_record(chunk_, mcap::kMessage, message);
  if (chunk_.bytes.size() > kChunkSize) close_chunk();
}

void McapWriter::close_chunk() {
  if (chunk_entries_.empty()) return;
  const std::string packed = compress_zstd(chunk_.bytes);
  const size_t start = file_.bytes.size();
  const ByteWriter times = ByteWriter().write<uint64_t>(chunk_start_).write<uint64_t>(last_time_);
  ByteWriter record = times;
  record.write<uint64_t>(chunk_.bytes.size()).write<uint32_t>(crc32_of(chunk_.bytes));
  record.sized("zstd").write<uint64_t>(packed.size()).bytes += packed;
  add_record(file_, mcap::kChunk, record);

  const size_t end = file_.bytes.size();
  ByteWriter offsets;
  for (const auto& [channel, entries] : chunk_entries_) {
    offsets.write<uint16_t>(channel).write<uint64_t>(file_.bytes.size());
    add_record(file_, mcap::kMessageIndex,
               ByteWriter().write<uint16_t>(channel).sized(entries.bytes));
  }
  ByteWriter index = times;
  index.write<uint64_t>(start).write<uint64_t>(end - start).sized(offsets.bytes);
  index.write<uint64_t>(file_.bytes.size() - end).sized("zstd");
  index.write<uint64_t>(packed.size()).write<uint64_t>(chunk_.bytes.size());
  add_record(chunk_indexes_, mcap::kChunkIndex, index);
  ++chunk_count_;
  chunk_ = {};
  chunk_start_ = -1;
  chunk_entries_.clear();
}

std::string McapWriter::finish() {
  constexpr uint32_t kNoChecksum = 0;
  close_chunk();
  add_record(file_, mcap::kDataEnd, ByteWriter().write<uint32_t>(kNoChecksum));
  const size_t summary = file_.bytes.size();
  file_.bytes += schemas_.bytes + channels_.bytes + chunk_indexes_.bytes;

  const size_t channels = message_counts_.size();
  ByteWriter counts;
  for (size_t i = 0; i < channels; ++i)
    counts.write<uint16_t>(i + 1).write<uint64_t>(message_counts_[i]);
  ByteWriter statistics;
  statistics.write<uint64_t>(std::reduce(message_counts_.begin(), message_counts_.end()));
  statistics.write<uint16_t>(channels).write<uint32_t>(channels);
  statistics.write<uint32_t>(0).write<uint32_t>(0);  // Attachments and metadata.
  statistics.write<uint32_t>(chunk_count_).write<uint64_t>(first_time_).write<uint64_t>(last_time_);
  add_record(file_, mcap::kStatistics, statistics.sized(counts.bytes));
  add_record(file_, mcap::kFooter,
             ByteWriter().write<uint64_t>(summary).write<uint64_t>(0).write<uint32_t>(kNoChecksum));
  return std::move(file_.bytes += mcap::kMagic);
}

}  // namespace onplan
