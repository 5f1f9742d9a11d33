#include "capture/bag/container.h"

#include <fmt/core.h>

#include "core/bytes.h"
#include "core/files.h"

namespace onplan {

std::string plain_type(std::string_view type) {
  std::string plain(type);
  if (const size_t at = plain.find("/msg/"); at != std::string::npos) plain.erase(at, 4);
  return plain;
}

RecordFile::RecordFile(const std::filesystem::path& file)
    : stream_(open_file(file)), size_(std::filesystem::file_size(file)) {}

std::string RecordFile::take(std::uint64_t size) {
  constexpr std::uint64_t kLargestRecord = 2ULL << 30;
  size = std::min(size, remaining());
  if (size > kLargestRecord) throw Malformed("a record claims over 2 GB");
  std::string bytes(size, '\0');
  if (!stream_.read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw Malformed("the disk gave an error");
  }
  position_ += size;
  return bytes;
}

void RecordFile::seek(std::uint64_t position) {
  position_ = std::min(position, size_);
  stream_.seekg(static_cast<std::streamoff>(position_));
}

std::string describe_loss(const BagFile& file, std::uint64_t byte, std::string_view cause) {
  return fmt::format("{}, byte {}: {}.", file.named.filename().string(), byte, cause);
}

}  // namespace onplan
