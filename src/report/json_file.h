// Reads back a JSON file that onplan wrote.
#pragma once

#include <filesystem>
#include <functional>

#include "report/json.h"

namespace onplan {

/// Refuses a format later than `newest`. What `read` misses in the file, or finds of the wrong
/// type, becomes an `InputError` with that remedy.
void read_json_file(const std::filesystem::path& file, int newest, const std::string& remedy,
                    const std::function<void(const Json&)>& read);

}  // namespace onplan
