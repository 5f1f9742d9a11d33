#include "report/json_file.h"

#include <fmt/core.h>

#include "core/bytes.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {

void read_json_file(const std::filesystem::path& file, int newest, const std::string& remedy,
                    const std::function<void(const Json&)>& read) {
  const auto damaged = [&](std::string_view how) {
    return InputError(file, "", fmt::format("the file is damaged ({})", how), remedy);
  };
  try {
    const Json json = Json::parse(read_text(file));
    if (const int format = json.at("format"); format > newest) {
      throw InputError(
          file, "format",
          fmt::format("this is format {}, and this onplan reads up to {}", format, newest),
          "Use a later onplan");
    }
    read(json);
  } catch (const Json::exception& fault) {
    const std::string_view said = fault.what();
    throw damaged(said.substr(said.find("] ") + 2, 120));
  } catch (const Malformed& fault) {
    throw damaged(fault.what());
  }
}

}  // namespace onplan
