// Messages as `lcm-gen` lays them out: the type's fingerprint, then the fields, big-endian.
#pragma once

#include <array>
#include <bit>
#include <nlohmann/json.hpp>
#include <optional>

#include "couple/messages/types.h"

namespace onplan::couple {

using Value = nlohmann::ordered_json;
using Step = std::int64_t;

/// Appends a number as LCM does.
template <typename T>
void put(std::string& bytes, T number) {
  const auto raw = std::bit_cast<std::array<char, sizeof(T)>>(number);
  bytes.append(raw.rbegin(), raw.rend());
}

/// What is left out is zero or empty, and lengths follow from their arrays. Raises `Malformed` for
/// an array of the wrong length.
std::string encode(const Type& type, const Value& value);

/// Raises `Malformed`.
Value decode(const Type& type, std::string_view message);

/// Every message on a channel starts with the number of its step. None if it is of another type.
std::optional<Step> step_of(const Type& type, std::string_view message);
void set_step(std::string& message, Step step);

/// FNV-1a, to tell whether two processes have seen the same bytes.
struct Digest {
  std::uint64_t value = 0xcbf29ce484222325;

  void add(std::string_view bytes) {
    for (const unsigned char byte : bytes) value = (value ^ byte) * 0x100000001b3;
  }
};

}  // namespace onplan::couple
