// Reading files, with errors that say why not.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

#include "core/time.h"

namespace onplan {

inline constexpr std::uintmax_t kLargestWholeFile = 2ULL << 30;

std::ifstream open_file(const std::filesystem::path& file);

/// The file's bytes, or the first `limit` of them.
std::string read_file(const std::filesystem::path& file,
                      std::uintmax_t limit = std::numeric_limits<std::uintmax_t>::max());

/// Refuses a file past the limit for its `kind`, such as "a table".
void require_no_larger(const std::filesystem::path& file, int megabytes, std::string_view kind);

/// For scratch files; results go through an `OutputFolder`. Makes the folders that it needs.
void write_file(const std::filesystem::path& file, std::string_view bytes);

/// When it was last changed, as a Unix time.
Nanoseconds time_written(const std::filesystem::path& file);

/// Whether it names something in or below a folder: it is relative, and never goes up.
bool is_plain_name(const std::filesystem::path& name);

/// A new folder in `parent` that is removed, with its content, at the end of its scope.
class ScratchFolder {
 public:
  explicit ScratchFolder(
      const std::filesystem::path& parent = std::filesystem::temp_directory_path());
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// Removes those in `parent` that a killed process has left behind.
  static void sweep(const std::filesystem::path& parent);

 private:
  std::filesystem::path path_;
  int lock_ = -1;  // Held for as long as it is in use.
};

}  // namespace onplan
