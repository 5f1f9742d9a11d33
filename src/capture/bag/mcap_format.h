// Constants of the MCAP container: https://mcap.dev/spec
#pragma once

#include <cstdint>
#include <string_view>

namespace onplan::mcap {

inline constexpr std::string_view kMagic = "\x89MCAP0\r\n";

enum Op : std::uint8_t {
  kHeader = 0x01,
  kFooter = 0x02,
  kSchema = 0x03,
  kChannel = 0x04,
  kMessage = 0x05,
  kChunk = 0x06,
  kMessageIndex = 0x07,
  kChunkIndex = 0x08,
  kStatistics = 0x0B,
  kDataEnd = 0x0F,
};

}  // namespace onplan::mcap
