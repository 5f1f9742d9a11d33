// The leaves of a table are written in order, but the pages that point to them come last, so a
// cut-off file has rows that no query finds. After https://www.sqlite.org/fileformat2.html
#include "capture/bag/sqlite_leaves.h"

#include <algorithm>

#include "core/bytes.h"

namespace onplan {
namespace {

constexpr std::endian kBig = std::endian::big;

std::uint64_t read_varint(ByteReader& reader) {
  std::uint64_t value = 0;
  for (int i = 0; i < 8; ++i) {
    const auto byte = reader.read<std::uint8_t>();
    value = value << 7 | (byte & 0x7F);
    if (byte < 0x80) return value;
  }
  return value << 8 | reader.read<std::uint8_t>();
}

std::int64_t read_integer(std::uint64_t serial_type, ByteReader& reader) {
  constexpr std::array kSizes{0, 1, 2, 3, 4, 6, 8};
  if (serial_type == 8 || serial_type == 9) return static_cast<std::int64_t>(serial_type) - 8;
  if (serial_type == 0 || serial_type >= kSizes.size()) throw Malformed("no integer");
  std::uint64_t value = 0;
  for (const unsigned char byte : reader.take(kSizes[serial_type])) value = value << 8 | byte;
  return static_cast<std::int64_t>(value % (1ULL << 62));
}

class Pages {
 public:
  explicit Pages(const std::filesystem::path& path) : file_(path) {
    const std::string header = file_.take(21);
    ByteReader fields(header);
    fields.take(16);
    const size_t stated = fields.read<std::uint16_t>(kBig);
    size_ = stated == 1 ? 65536 : stated;
    if (size_ < 512) throw Malformed("no page size");
    fields.take(2);
    usable_ = size_ - fields.read<std::uint8_t>();
    count_ = (file_.remaining() + header.size()) / size_;
  }

  size_t count() const { return count_; }

  std::string page(std::uint64_t number) {
    if (number < 1 || number > count_) throw Malformed("the page is lost");
    file_.seek((number - 1) * size_);
    return file_.take(usable_);
  }

  // The start of a long record is in its cell, and the rest in a chain of pages.
  std::string payload(ByteReader& cell, std::uint64_t size) {
    if (size <= usable_ - 35) return std::string(cell.take(size));
    if (size > count_ * size_) throw Malformed("the record is longer than the file");
    const size_t least = (usable_ - 12) * 32 / 255 - 23;
    const size_t local = least + (size - least) % (usable_ - 4);
    std::string bytes(cell.take(local <= usable_ - 35 ? local : least));
    for (auto next = cell.read<std::uint32_t>(kBig); bytes.size() < size;) {
      const std::string more = page(next);
      next = ByteReader(more).read<std::uint32_t>(kBig);
      bytes.append(more, 4, size - bytes.size());
    }
    return bytes;
  }

 private:
  RecordFile file_;
  size_t size_ = 0;
  size_t usable_ = 0;
  size_t count_ = 0;
};

void visit_cell(std::string_view bytes, std::uint64_t first_id, Pages& pages,
                const RowVisitor& visit) {
  ByteReader cell(bytes);
  const std::uint64_t size = read_varint(cell);
  if (read_varint(cell) < first_id) return;
  const std::string record = pages.payload(cell, size);
  ByteReader fields(record);
  const std::uint64_t header_size = read_varint(fields);
  std::array<std::uint64_t, 4> types{};
  for (std::uint64_t& type : types) type = read_varint(fields);
  // Only the table of messages has its key, two integers and a blob.
  if (fields.position() != header_size || types[0] != 0 || types[3] < 12 || types[3] % 2 != 0)
    return;
  const std::int64_t topic = read_integer(types[1], fields);
  const Nanoseconds time = read_integer(types[2], fields);
  visit(topic, time, fields.take((types[3] - 12) / 2));
}

}  // namespace

void visit_stray_messages(const std::filesystem::path& file, std::uint64_t first_id,
                          const RowVisitor& visit) {
  constexpr char kTableLeaf = 13;
  Pages pages(file);
  for (size_t number = 2; number <= pages.count(); ++number) {
    const std::string page = pages.page(number);
    if (page[0] != kTableLeaf) continue;
    try {
      ByteReader header(page);
      header.take(3);
      const auto cells = header.read<std::uint16_t>(kBig);
      header.take(3);
      for (int i = 0; i < cells; ++i) {
        const size_t offset = std::min<size_t>(header.read<std::uint16_t>(kBig), page.size());
        visit_cell(std::string_view(page).substr(offset), first_id, pages, visit);
      }
    } catch (const Malformed&) {
      continue;  // The loss is reported already.
    }
  }
}

}  // namespace onplan
