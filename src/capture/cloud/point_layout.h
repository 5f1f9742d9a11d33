// Where the numbers of a point lie in its record. PLY, PCD and PointCloud2 all declare this.
#pragma once

#include <algorithm>
#include <span>
#include <string>

#include "core/bytes.h"
#include "core/geometry.h"

namespace onplan {

struct PointField {
  std::string name;
  char type = 'F';  ///< 'F' for floating point, 'I' for signed and 'U' for unsigned.
  size_t size = 4;
  size_t offset = 0;  ///< In bytes, or in a text file, in words.

  bool is_readable() const {
    return size == 4 || size == 8 || (type != 'F' && size <= 2 && size > 0);
  }

  double read(const char* record, std::endian order) const {
    if (size == 4 && order == std::endian::little && type != 'I') {  // Nearly always.
      std::uint32_t word = 0;
      std::memcpy(&word, record + offset, sizeof word);
      return type == 'U' ? static_cast<double>(word) : std::bit_cast<float>(word);
    }
    std::uint64_t bits = 0;
    std::memcpy(&bits, record + offset, size);
    const size_t spare = 64 - 8 * size;
    if (order == std::endian::big) bits = __builtin_bswap64(bits) >> spare;
    if (type == 'U') return static_cast<double>(bits);
    if (type == 'I') return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
    return size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                     : std::bit_cast<double>(bits);
  }
};

struct PointLayout {
  /// `length` is that of a record, in the unit of the offsets. Raises `Malformed`.
  PointLayout(std::span<const PointField> fields, size_t record_length,
              std::endian byte_order = std::endian::little)
      : length(record_length), order(byte_order) {
    for (const size_t axis : {0, 1, 2}) {
      const std::string name(1, "xyz"[axis]);
      const auto found = std::ranges::find(fields, name, &PointField::name);
      if (found == fields.end() || !found->is_readable())
        throw Malformed("the points have no number named " + name);
      axes.at(axis) = *found;
    }
  }

  Vec3 read(const char* record) const {
    return {axes[0].read(record, order), axes[1].read(record, order), axes[2].read(record, order)};
  }

  std::array<PointField, 3> axes;
  size_t length;
  std::endian order;
};

}  // namespace onplan
