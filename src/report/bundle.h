// Makes one file, which needs no network, of a page in web/ and its data.
#pragma once

#include "report/json.h"

namespace onplan {

/// `name` is that of its HTML, CSS and JavaScript files.
std::string bundle(const std::string& name, const Json& data);

std::string png_url(std::string_view png);

}  // namespace onplan
