// What the files of saved maps share: a signature, a version, and a packed body of lists.
#pragma once

#include <cmath>
#include <filesystem>
#include <functional>
#include <vector>

#include "core/bytes.h"

namespace onplan {

struct SavedWriter : ByteWriter {
  template <typename T, typename WriteItem>
  void list(const std::vector<T>& items, WriteItem write_item) {
    write<std::uint32_t>(items.size());
    for (const T& item : items) write_item(item);
  }
};

class SavedReader : public ByteReader {
 public:
  using ByteReader::ByteReader;

  template <typename T>
  double number(double limit) {
    const double value = read<T>();
    if (!(std::abs(value) <= limit)) throw Malformed("a number is out of range");
    return value;
  }

  int index(size_t count) {
    const auto value = read<std::uint32_t>();
    if (value >= count) throw Malformed("an entry names something that is not there");
    return static_cast<int>(value);
  }

  template <typename ReadItem>
  auto list(ReadItem read_item) {
    std::vector<decltype(read_item())> items;
    for (auto count = read<std::uint32_t>(); count > 0; --count) items.push_back(read_item());
    return items;
  }
};

struct SavedFormat {
  std::string_view magic;
  std::uint32_t version = 1;

  std::string pack(const SavedWriter& body) const;

  /// Refuses a newer version, and makes an `InputError` of whatever `decode` finds `Malformed`.
  void unpack(const std::filesystem::path& file,
              const std::function<void(SavedReader&)>& decode) const;
};

}  // namespace onplan
