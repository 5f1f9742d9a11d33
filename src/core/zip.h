// ZIP archives, read and written by libzip.
#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace onplan {

/// The content of the one member whose name has this ending, in any letter case.
std::string unzip_member(const std::filesystem::path& archive, std::string_view ending);

struct ZipMember {
  std::string name;
  std::string content;
};

/// The bytes of an archive, which are the same whenever it is made.
std::string zipped(std::span<const ZipMember> members);

}  // namespace onplan
