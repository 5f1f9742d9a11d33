#include "report/json_file.h"

#include <fmt/core.h>

#include "core/bytes.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

std::string read_json_text(const std::filesystem::path& file) {
  require_no_larger(file, 100, "JSON");
  return read_text(file);
}

}  // namespace

Json parse_json(std::string_view text) {
  constexpr int kDeepest = 64;
  int depth = 0;
  bool is_quoted = false;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') is_quoted = !is_quoted;
    if (is_quoted) {
      i += text[i] == '\\';
    } else if (text[i] == '[' || text[i] == '{') {
      if (++depth > kDeepest) throw Malformed("it is nested over 64 deep");
    } else if (text[i] == ']' || text[i] == '}') {
      --depth;
    }
  }
  return Json::parse(text);
}

Json json_if_sound(const std::filesystem::path& file) try {
  return parse_json(read_json_text(file));
} catch (const std::exception&) {
  return nullptr;
}

void read_json_file(const std::filesystem::path& file, int newest, const std::string& remedy,
                    const std::function<void(const Json&)>& read) {
  const auto damaged = [&](std::string_view how) {
    return InputError(file, "", fmt::format("the file is damaged ({})", how), remedy);
  };
  try {
    const Json json = parse_json(read_json_text(file));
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
