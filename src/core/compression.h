// The codecs of bag chunks and saved maps. Decoding salvages what it can from a cut-off stream.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace onplan {

enum class Codec { kNone, kBzip2, kLz4, kZstd };

inline constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";

/// Text shrinks some twenty times at best, and a short run of one value far more. What swells past
/// this is meant to fill the memory or the disk.
constexpr std::uintmax_t most_unpacked(std::uintmax_t packed) { return 500'000'000 + 200 * packed; }

inline constexpr const char* kSwollen =
    "it unpacks to over 500 MB and 200 times its size, the limit";

/// Pulls compressed bytes from `source` until it gives none, and pushes the plain ones to `sink`.
/// Returns whether the stream was sound and complete.
bool decompress(Codec codec, const std::function<std::string_view()>& source,
                const std::function<void(std::string_view)>& sink);

struct Decompressed {
  std::string bytes;
  bool whole = false;
};

/// Raises `Malformed` if the result would pass 2 GB, or `most_unpacked`.
Decompressed decompress(Codec codec, std::string_view compressed);

/// One frame, with a checksum.
std::string compress_zstd(std::string_view bytes);

std::uint32_t crc32_of(std::string_view bytes);

}  // namespace onplan
