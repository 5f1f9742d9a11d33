#include "plan/dxf/records.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/bytes.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan::dxf {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kBinaryMagic = "AutoCAD Binary DXF\r\n\x1A\0"sv;
constexpr const char* kCutOff = "the file is cut off: it ends before EOF";
constexpr const char* kCopyAgain = "Copy or export it again";

enum class Type { kText, kDouble, kByte, kShort, kInt, kLong, kChunk };

// By the ranges of group codes in the DXF reference.
Type type_of(int code) {
  const auto within = [code](int first, int last) { return code >= first && code <= last; };
  if (within(10, 59) || within(110, 149) || within(210, 239) || within(460, 469) ||
      within(1010, 1059))
    return Type::kDouble;
  if (within(60, 79) || within(170, 179) || within(270, 289) || within(370, 389) ||
      within(400, 409) || within(1060, 1070))
    return Type::kShort;
  if (within(90, 99) || within(420, 429) || within(440, 459) || code == 1071) return Type::kInt;
  if (within(160, 169)) return Type::kLong;
  if (within(290, 299)) return Type::kByte;
  return within(310, 319) || code == 1004 ? Type::kChunk : Type::kText;
}

std::string_view without_padding(std::string_view line) {
  while (!line.empty() && (line.front() == ' ' || line.front() == '\t')) line.remove_prefix(1);
  while (!line.empty() && (line.back() == ' ' || line.back() == '\t')) line.remove_suffix(1);
  return line;
}

std::string iconv_name(std::string_view code_page) {
  const size_t digits = code_page.find_first_of("0123456789");
  if (digits == std::string_view::npos) return "CP1252";
  if (lower_case(code_page).starts_with("iso"))
    return fmt::format("ISO-{}", code_page.substr(digits));
  if (!lower_case(code_page).starts_with("ansi") && !lower_case(code_page).starts_with("dos"))
    return std::string(code_page);
  return fmt::format("CP{}", code_page.substr(digits));
}

}  // namespace

bool Record::has(int code) const {
  return std::ranges::find(groups, code, &Group::code) != groups.end();
}

double Record::number(int code, double absent) const {
  const auto found = std::ranges::find(groups, code, &Group::code);
  return found == groups.end() ? absent : found->number;
}

int Record::flags(int code) const {
  const double value = number(code);
  return std::isnan(value) ? 0 : static_cast<int>(std::clamp(value, -1e9, 1e9));
}

std::string_view Record::text(int code) const {
  const auto found = std::ranges::find(groups, code, &Group::code);
  return found == groups.end() ? "" : found->text;
}

Vec3 Record::point(int code, const Vec3& absent) const {
  return has(code) ? Vec3(number(code), number(code + 10), number(code + 20)) : absent;
}

std::vector<Vec3> Record::points(int code) const {
  std::vector<Vec3> all;
  for (const Group& group : groups) {
    if (group.code == code) all.emplace_back(group.number, 0, 0);
    if (!all.empty() && (group.code == code + 10 || group.code == code + 20))
      all.back()[(group.code - code) / 10] = group.number;
  }
  return all;
}

std::vector<double> Record::numbers(int code) const {
  std::vector<double> all;
  for (const Group& group : groups) {
    if (group.code == code) all.push_back(group.number);
  }
  return all;
}

RecordFile::RecordFile(std::filesystem::path file) : file_(std::move(file)) {
  require_no_larger(file_, 500, "a drawing");
  bytes_ = read_file(file_);
  binary_ = bytes_.starts_with(kBinaryMagic);
  if (bytes_.starts_with("\xFF\xFE") || bytes_.starts_with("\xFE\xFF") ||
      bytes_.starts_with("\xEF\xBB\xBF"))
    bytes_ = decode_text(bytes_);
  binary_ ? read_binary_groups() : read_text_groups();

  const Group* next = groups_.data();
  for (Record& record : records_) {
    const Group* const first = ++next;
    while (next != groups_.data() + groups_.size() && next->code != 0) ++next;
    record.groups = {first, next};
  }
  encoding_ = iconv_name(header("$DWGCODEPAGE").text);
}

// Returns false at the end of the file.
bool RecordFile::add(const Group& group, size_t place) {
  constexpr int kComment = 999;
  if (group.code == 0) records_.push_back({group.text, {}, place});
  if (group.code != kComment && !records_.empty()) groups_.push_back(group);
  return group.code != 0 || group.text != "EOF";
}

void RecordFile::read_text_groups() {
  std::string_view rest = bytes_;
  const char line_end = std::ranges::count(rest.substr(0, 4096), '\n') == 0 ? '\r' : '\n';
  size_t line = 0;
  const auto next_line = [&] {
    if (rest.empty()) fail(line, kCutOff, kCopyAgain);
    ++line;
    std::string_view text{rest.begin(), std::ranges::find(rest, line_end)};
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    while (text.ends_with('\r')) text.remove_suffix(1);
    return without_padding(text);
  };
  for (Group group; line == 0 || add(group, line);) {
    std::string_view code = next_line();
    while (code.empty() && records_.empty()) code = next_line();
    group = {};
    if (code.empty() || std::from_chars(code.begin(), code.end(), group.code).ptr != code.end()) {
      fail(line, rest.empty() ? kCutOff : excerpt(code) + " stands where a group code must",
           kCopyAgain);
    }
    group.text = next_line();
    if (const Type type = type_of(group.code); type == Type::kText || type == Type::kChunk)
      continue;
    std::optional<double> number = parse_number(group.text);
    // Some exporters write numbers as their country does.
    if (!number) {
      std::string pointed(group.text);
      std::ranges::replace(pointed, ',', '.');
      number = parse_number(pointed);
    }
    const bool in_header = records_.size() == 1;
    if (!number && !in_header)
      fail(line, rest.empty() ? kCutOff : excerpt(group.text) + " is not a number", kCopyAgain);
    group.number = number.value_or(0);
  }
}

void RecordFile::read_binary_groups() {
  ByteReader reader(bytes_);
  reader.take(kBinaryMagic.size());
  // Up to R12 a code has one byte, so that the first is followed by the S of SECTION.
  const bool short_codes = reader.remaining() > 1 && bytes_[kBinaryMagic.size() + 1] != 0;
  try {
    for (bool more = true; more;) {
      const size_t place = reader.position();
      Group group{short_codes ? reader.read<std::uint8_t>() : reader.read<std::int16_t>()};
      if (short_codes && group.code == 255) group.code = reader.read<std::int16_t>();
      switch (type_of(group.code)) {
        case Type::kDouble:
          group.number = reader.read<double>();
          break;
        case Type::kByte:
          group.number = reader.read<std::uint8_t>();
          break;
        case Type::kShort:
          group.number = reader.read<std::int16_t>();
          break;
        case Type::kInt:
          group.number = reader.read<std::int32_t>();
          break;
        case Type::kLong:
          group.number = static_cast<double>(reader.read<std::int64_t>());
          break;
        case Type::kChunk:
          reader.take(reader.read<std::uint8_t>());
          break;
        case Type::kText:
          group.text = reader.take(std::min(bytes_.find('\0', reader.position()), bytes_.size()) -
                                   reader.position());
          reader.take(1);
      }
      more = add(group, place);
    }
  } catch (const Malformed&) {
    fail(bytes_.size(), kCutOff, kCopyAgain);
  }
}

Group RecordFile::header(std::string_view variable) const {
  const std::span<const Group> groups = records_.front().groups;
  const auto found = std::ranges::find_if(
      groups, [&](const Group& group) { return group.code == 9 && group.text == variable; });
  return groups.end() - found >= 2 ? found[1] : Group{-1};
}

std::string RecordFile::decode(std::string_view text) const {
  // From 2007 on it is UTF-8, and some programs wrote that earlier whatever the header says. Text
  // in a code page is hardly ever valid UTF-8 as well.
  std::optional<std::string> known = to_utf8(text, "UTF-8");
  if (!known) known = to_utf8(text, encoding_.c_str());
  std::string plain = known.value_or(decode_text(text));
  constexpr std::array kDoubleBytePages{"CP932", "CP950", "CP949", "CP1361", "CP936"};
  for (size_t at = 0; at + 3 < plain.size(); ++at) {
    const bool unicode = plain.compare(at, 3, "\\U+") == 0;
    const bool multibyte =
        plain.compare(at, 3, "\\M+") == 0 && plain[at + 3] >= '1' && plain[at + 3] <= '5';
    const size_t end = at + (unicode ? 7 : 8);
    unsigned code = 0;
    if ((!unicode && !multibyte) || end > plain.size() ||
        std::from_chars(&plain[end - 4], &plain[end], code, 16).ptr != &plain[end])
      continue;
    const std::string bytes{static_cast<char>(code >> 8), static_cast<char>(code)};
    plain.replace(at, end - at,
                  to_utf8(bytes, unicode ? "UTF-16BE" : kDoubleBytePages.at(plain[at + 3] - '1'))
                      .value_or("?"));
  }
  return plain;
}

void RecordFile::fail(size_t place, const std::string& cause, const std::string& remedy) const {
  throw InputError(file_, fmt::format("{} {}", binary_ ? "byte" : "line", place), cause, remedy);
}

}  // namespace onplan::dxf
