#include "core/text.h"

#include <iconv.h>

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cstdint>
#include <cwctype>

#include "core/files.h"

namespace onplan {
namespace {

constexpr std::string_view kBlanks = " \t\r\n";

const char* likely_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() >= 4 && bytes[1] == 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes.size() >= 4 && bytes[0] == 0 && bytes[2] == 0) return "UTF-16BE";
  return "UTF-8";
}

bool may_have_decimal_commas(std::string_view row) {
  const auto is_digit = [&](size_t at) {
    return at < row.size() && row[at] >= '0' && row[at] <= '9';
  };
  for (size_t at = 0; at < row.size(); ++at) {
    if (row[at] == ',' && !(is_digit(at - 1) && is_digit(at + 1))) return false;
  }
  return true;
}

}  // namespace

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv(converter, nullptr, nullptr, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

bool is_wide_text(std::string_view bytes) {
  return likely_encoding(bytes) != std::string_view("UTF-8");
}

std::string decode_text(std::string_view bytes) {
  if (std::ranges::all_of(bytes, [](unsigned char c) { return c >= ' ' && c < 0x80; }))
    return std::string(bytes);
  std::optional<std::string> decoded = to_utf8(bytes, likely_encoding(bytes));
  if (!decoded) decoded = to_utf8(bytes, "WINDOWS-1252");
  if (!decoded) decoded = to_utf8(bytes, "ISO-8859-1");
  std::string_view rest = decoded ? *decoded : bytes;
  if (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);

  std::string text;
  text.reserve(rest.size());
  for (size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] == '\r' && rest.substr(i + 1).starts_with('\n')) continue;
    text += rest[i] == '\r' ? '\n' : rest[i];
  }
  return text;
}

std::string read_text(const std::filesystem::path& file) { return decode_text(read_file(file)); }

std::string_view trim(std::string_view text) {
  for (size_t before = std::string_view::npos; before != text.size();) {
    before = text.size();
    text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
    text.remove_suffix(text.size() - (text.find_last_not_of(kBlanks) + 1));
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (size_t i = 0; i < lower.size(); ++i) {
    if (lower[i] >= 'A' && lower[i] <= 'Z') lower[i] = static_cast<char>(lower[i] - 'A' + 'a');
    // Accented Latin, Greek and Cyrillic letters have two bytes, in both cases.
    if ((lower[i] & 0xE0) != 0xC0 || (lower[i + 1] & 0xC0) != 0x80) continue;
    static const locale_t kUnicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    const wint_t letter = (lower[i] & 0x1F) << 6 | (lower[i + 1] & 0x3F);
    const wint_t small = kUnicode != nullptr ? towlower_l(letter, kUnicode) : letter;
    if (small < 0x80 || small >= 0x800) continue;
    lower[i] = static_cast<char>(0xC0 | small >> 6);
    lower[i + 1] = static_cast<char>(0x80 | (small & 0x3F));
  }
  return lower;
}

std::vector<std::string_view> split_words(std::string_view text) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  std::vector<std::string_view> words;
  for (const char* at = text.begin(); at != text.end();) {
    const char* start = std::find_if_not(at, text.end(), is_blank);
    at = std::find_if(start, text.end(), is_blank);
    if (start != at) words.emplace_back(start, at);
  }
  return words;
}

std::vector<std::string> split_cells(std::string_view row) {
  std::string text(trim(row));
  std::erase(text, '"');
  const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
  const bool commas_part =
      has(",") && !has(";") && !has("\t") &&
      (!has(" ") || has(".") || !may_have_decimal_commas(text) || split_words(text).size() < 3);
  const char separator = has(";") ? ';' : commas_part ? ',' : has("\t") ? '\t' : ' ';
  if (separator != ',') std::ranges::replace(text, ',', '.');
  std::vector<std::string> cells;
  for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(separator, start), text.size());
    if (end > start || separator != ' ')
      cells.emplace_back(trim(std::string_view(text).substr(start, end - start)));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

std::string excerpt(std::string_view text) {
  constexpr size_t kLongest = 60;
  std::string shown = decode_text(text.substr(0, kLongest));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c == 127; }, '?');
  return "'" + shown + (text.size() > kLongest ? "...'" : "'");
}

}  // namespace onplan
