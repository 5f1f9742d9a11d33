#include "perceive/onnx_facts.h"

#include "core/bytes.h"

namespace onplan {
namespace {

// Of a protocol buffer.
struct WireField {
  std::uint64_t value = 0;
  std::string_view bytes;
};

std::uint64_t read_varint(ByteReader& reader) {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const auto byte = reader.read<std::uint8_t>();
    value |= static_cast<std::uint64_t>(byte & 127) << shift;
    if (byte < 128) break;
  }
  return value;
}

std::vector<WireField> fields_numbered(std::uint64_t number, std::string_view message) {
  enum WireType { kVarint = 0, kEightBytes = 1, kSized = 2, kFourBytes = 5 };
  std::vector<WireField> found;
  for (ByteReader reader(message); reader.remaining() > 0;) {
    const std::uint64_t key = read_varint(reader);
    const std::uint64_t type = key % 8;
    WireField field;
    if (type == kVarint || type == kSized) field.value = read_varint(reader);
    if (type == kSized) field.bytes = reader.take(field.value);
    if (type == kEightBytes || type == kFourBytes) reader.take(type == kEightBytes ? 8 : 4);
    if (key / 8 == number) found.push_back(field);
  }
  return found;
}

// Goes down through the first field of each number.
WireField field_at(std::initializer_list<std::uint64_t> numbers, std::string_view message) {
  WireField field{0, message};
  for (const std::uint64_t number : numbers) {
    const std::vector<WireField> found = fields_numbered(number, field.bytes);
    field = found.empty() ? WireField() : found[0];
  }
  return field;
}

}  // namespace

// The numbers are those of onnx.proto.
OnnxFacts read_onnx_facts(std::string_view bytes) {
  constexpr std::uint64_t kGraph = 7;
  constexpr std::uint64_t kInput = 11;
  constexpr std::uint64_t kMetadata = 14;
  constexpr std::uint64_t kLargestSize = 8192;
  OnnxFacts facts;
  // Its type, as a tensor, and then its shape.
  for (const WireField& size : fields_numbered(1, field_at({kGraph, kInput, 2, 1, 2}, bytes).bytes))
    facts.input_shape.push_back(
        static_cast<int>(std::min(field_at({1}, size.bytes).value, kLargestSize)));
  if (facts.input_shape.empty()) throw Malformed("it has no input");
  for (const WireField& entry : fields_numbered(kMetadata, bytes)) {
    if (field_at({1}, entry.bytes).bytes != "names") continue;
    // As Python prints a dictionary or a list.
    std::string_view text = field_at({2}, entry.bytes).bytes;
    for (size_t open = 0; (open = text.find_first_of("'\"")) != std::string_view::npos;) {
      const size_t close = std::min(text.find(text[open], open + 1), text.size() - 1);
      if (!text.substr(close + 1).starts_with(':'))
        facts.names.emplace_back(text.substr(open + 1, close - open - 1));
      text.remove_prefix(close + 1);
    }
  }
  return facts;
}

}  // namespace onplan
