// The escapes of ISO 10303-21, section 6.4.3.
#include <fmt/core.h>

#include <charconv>

#include "core/text.h"
#include "plan/ifc/step_file.h"

namespace onplan::ifc {
namespace {

std::string bytes_of_hex(std::string_view digits) {
  std::string bytes;
  for (size_t i = 0; i + 2 <= digits.size(); i += 2) {
    unsigned char byte = '?';
    std::from_chars(&digits[i], &digits[i] + 2, byte, 16);
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

}  // namespace

std::string decode_step_string(std::string_view escaped) {
  // The standard allows ASCII only, but exporters write their own encodings as they are.
  std::string plain = decode_text(escaped);
  std::erase(plain, '\n');
  std::string text;
  std::string page = "ISO-8859-1";
  const auto add = [&](std::string_view bytes, const std::string& encoding) {
    text += to_utf8(bytes, encoding.c_str()).value_or("?");
  };
  for (std::string_view rest = plain; !rest.empty();) {
    size_t used = 1;
    const bool wide = rest.starts_with("\\X2\\") || rest.starts_with("\\X4\\");
    if (const size_t end = wide ? rest.find('\\', 4) : 0; wide && end != std::string_view::npos) {
      add(bytes_of_hex(rest.substr(4, end - 4)), rest[2] == '2' ? "UTF-16BE" : "UTF-32BE");
      used = end + 4;
    } else if (rest.starts_with("\\X\\")) {
      add(bytes_of_hex(rest.substr(3, 2)), "ISO-8859-1");
      used = 5;
    } else if (rest.starts_with("\\S\\") && rest.size() > 3) {
      add(std::string(1, static_cast<char>(rest[3] + 128)), page);
      used = rest[3] == '\'' ? 5 : 4;
    } else if (rest.starts_with("\\P") && rest.size() > 3 && rest[3] == '\\') {
      page = fmt::format("ISO-8859-{}", rest[2] - 'A' + 1);
      used = 4;
    } else {
      text += rest.front();
      used = rest.starts_with("''") || rest.starts_with("\\\\") ? 2 : 1;
    }
    rest.remove_prefix(std::min(used, rest.size()));
  }
  return text;
}

}  // namespace onplan::ifc
