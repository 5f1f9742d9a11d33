// ZIP archives, read by libzip.
#pragma once

#include <filesystem>
#include <string>

namespace onplan {

/// The content of the one member whose name has this ending, in any letter case.
std::string unzip_member(const std::filesystem::path& archive, std::string_view ending);

}  // namespace onplan
