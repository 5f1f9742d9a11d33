// Reads and writes the fields of binary formats, never past the end of the data.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>

namespace onplan {

static_assert(std::endian::native == std::endian::little);

/// Data that breaks its format. The reader that knows the file and the place turns it into an
/// `InputError` or a warning.
struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  size_t position() const { return position_; }
  size_t remaining() const { return bytes_.size() - position_; }

  std::string_view take(std::uint64_t size) {
    if (size > remaining()) throw Malformed("a field runs past the end of its record");
    position_ += size;
    return bytes_.substr(position_ - size, size);
  }

  template <typename T>
  T read(std::endian order = std::endian::little) {
    std::array<char, sizeof(T)> raw;
    std::memcpy(raw.data(), take(sizeof(T)).data(), sizeof(T));
    if (order == std::endian::big) std::ranges::reverse(raw);
    return std::bit_cast<T>(raw);
  }

  /// Bytes that follow their 32-bit length.
  std::string_view sized() { return take(read<std::uint32_t>()); }

 private:
  std::string_view bytes_;
  size_t position_ = 0;
};

/// Little-endian.
struct ByteWriter {
  std::string bytes;

  template <typename T>
  ByteWriter& write(std::type_identity_t<T> value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  ByteWriter& sized(std::string_view text) {
    write<std::uint32_t>(text.size()).bytes += text;
    return *this;
  }
};

}  // namespace onplan
