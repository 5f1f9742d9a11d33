// Reads back a JSON file that onplan wrote.
#pragma once

#include <filesystem>
#include <functional>

#include "report/json.h"

namespace onplan {

/// Raises `Malformed` for nesting so deep that a copy would overflow the stack, and the library's
/// own exception for what is not JSON.
Json parse_json(std::string_view text);

/// Null if the file is absent or damaged. For what can be made again.
Json json_if_sound(const std::filesystem::path& file);

/// Refuses a format later than `newest`. What `read` misses in the file, or finds of the wrong
/// type, becomes an `InputError` with that remedy.
void read_json_file(const std::filesystem::path& file, int newest, const std::string& remedy,
                    const std::function<void(const Json&)>& read);

}  // namespace onplan
