#include "report/bundle.h"

#include <map>
#include <set>

namespace onplan {

namespace embedded {
extern const std::map<std::string_view, std::string_view> kWebFiles;
}  // namespace embedded

namespace {

// RFC 4648, section 4.
std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (size_t i = 0; i < bytes.size(); i += 3) {
    const size_t count = std::min<size_t>(3, bytes.size() - i);
    std::uint32_t group = 0;
    for (size_t k = 0; k < count; ++k)
      group |= static_cast<std::uint8_t>(bytes[i + k]) << (16 - 8 * k);
    for (size_t k = 0; k < 4; ++k) text += k <= count ? kDigits[(group >> (18 - 6 * k)) & 63] : '=';
  }
  return text;
}

// No name or message can end the element that holds the data.
std::string as_script_text(const Json& json) {
  std::string text;
  for (const char c : dump(json, -1)) text += c == '<' ? std::string("\\u003c") : std::string(1, c);
  return text;
}

void fill(std::string& page, std::string_view slot, std::string_view content) {
  page.replace(page.find(slot), slot.size(), content);
}

// A page that is opened from a file cannot import, so each module is put before those that need it.
void add_module(std::string_view name, std::set<std::string_view>& added, std::string& script) {
  constexpr std::string_view kFrom = " from \"./";
  if (!added.insert(name).second) return;
  std::string_view text = embedded::kWebFiles.at(name);
  for (size_t at = 0; (at = text.find(kFrom)) != std::string_view::npos;) {
    text.remove_prefix(at + kFrom.size());
    add_module(text.substr(0, text.find('"')), added, script);
    text.remove_prefix(text.find('\n'));
  }
  script += text;
}

}  // namespace

std::string bundle(const std::string& name, const Json& data) {
  constexpr std::string_view kStageImport = "@import \"stage.css\";";
  const auto& files = embedded::kWebFiles;
  const std::string main_module = name + ".js";
  std::set<std::string_view> added;
  std::string script;
  add_module(main_module, added, script);
  std::string page(files.at("shell.html"));
  const std::string_view own = files.at(name + ".html");
  fill(page, "<!-- TITLE -->", own.substr(0, own.find('\n')));
  fill(page, "<!-- BODY -->", own.substr(own.find('\n')));
  std::string style = std::string(files.at("base.css")).append(files.at(name + ".css"));
  if (style.find(kStageImport) != std::string::npos)
    fill(style, kStageImport, files.at("stage.css"));
  fill(page, "/* STYLE */", style);
  fill(page, "/* SCRIPT */", script);
  fill(page, "/* DATA */", as_script_text(data));
  return page;
}

std::optional<std::string_view> web_file(std::string_view name) {
  const auto found = embedded::kWebFiles.find(name);
  return found == embedded::kWebFiles.end() ? std::nullopt : std::optional(found->second);
}

std::string data_url(const std::string& type, std::string_view bytes) {
  return "data:" + type + ";base64," + base64(bytes);
}

}  // namespace onplan
