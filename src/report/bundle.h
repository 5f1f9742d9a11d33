// Makes one file, which needs no network, of a page in web/ and its data.
#pragma once

#include <optional>

#include "report/json.h"

namespace onplan {

/// `name` is that of its HTML, CSS and JavaScript files. The first has a line with the title, and
/// then the body.
std::string bundle(const std::string& name, const Json& data);

/// A file of web/ as it stands, if there is one of this name.
std::optional<std::string_view> web_file(std::string_view name);

std::string data_url(const std::string& type, std::string_view bytes);

}  // namespace onplan
