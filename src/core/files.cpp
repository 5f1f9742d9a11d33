#include "core/files.h"

#include <fmt/core.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "onplan/error.h"

namespace onplan {

namespace fs = std::filesystem;

namespace {

constexpr std::string_view kScratchPrefix = ".onplan-scratch-";

}  // namespace

std::ifstream open_file(const fs::path& file) {
  std::error_code error;
  const fs::file_status status = fs::status(file, error);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    throw InputError(file, "", fs::is_directory(status) ? "this is a folder" : "this is a stream",
                     "Name a file on disk");
  }
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(file, "", "cannot be opened: " + std::generic_category().message(errno),
                     "Check the name and the permissions");
  }
  return stream;
}

std::string read_file(const fs::path& file, std::uintmax_t limit) {
  std::ifstream stream = open_file(file);
  const std::uintmax_t size = std::min(fs::file_size(file), limit);
  if (size > kLargestWholeFile) {
    throw InputError(file, "", "larger than 2 GB, the limit for this kind of file",
                     "Check that it is the right file, or split it");
  }
  std::string bytes(size, '\0');
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw InputError(file, "", "could not be read to its end", "Check the disk and try again");
  }
  return bytes;
}

void require_no_larger(const fs::path& file, int megabytes, std::string_view kind) {
  std::error_code unreadable;
  const std::uintmax_t size = fs::file_size(file, unreadable);
  if (!unreadable && size > std::uintmax_t{1'000'000} * megabytes) {
    throw InputError(file, "", fmt::format("larger than {} MB, the limit for {}", megabytes, kind),
                     "Check that it is the right file, or split it");
  }
}

void write_file(const std::filesystem::path& file, std::string_view bytes) {
  std::filesystem::create_directories(file.parent_path());
  if (!std::ofstream(file, std::ios::binary).write(bytes.data(), std::ssize(bytes)).flush())
    throw std::system_error(errno, std::generic_category(), "cannot write " + file.string());
}

Nanoseconds time_written(const std::filesystem::path& file) {
  const auto time = std::chrono::file_clock::to_sys(std::filesystem::last_write_time(file));
  return std::chrono::duration_cast<std::chrono::nanoseconds>(time.time_since_epoch()).count();
}

bool is_plain_name(const fs::path& name) {
  return name.has_filename() && name.is_relative() &&
         name.string().find('\0') == std::string::npos &&
         std::find(name.begin(), name.end(), "..") == name.end();
}

ScratchFolder::ScratchFolder(const fs::path& parent) {
  std::string name = parent / fmt::format("{}XXXXXX", kScratchPrefix);
  if (mkdtemp(name.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), "cannot write in " + parent.string());
  }
  path_ = name;
  lock_ = open(name.c_str(), O_RDONLY | O_CLOEXEC);
  flock(lock_, LOCK_SH);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
  close(lock_);
}

void ScratchFolder::sweep(const fs::path& parent) {
  // A lock may not be seen from another machine of a cluster, nor be taken yet.
  constexpr std::chrono::hours kAbandoned(24);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(parent, ignored)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(kScratchPrefix) ||
        fs::file_time_type::clock::now() - kAbandoned < entry.last_write_time(ignored))
      continue;
    const int lock = open(entry.path().c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (flock(lock, LOCK_EX | LOCK_NB) == 0) fs::remove_all(entry.path(), ignored);
    close(lock);
  }
}

}  // namespace onplan
