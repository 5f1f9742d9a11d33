#include "core/settings_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

std::string as_keyword(std::string_view text) {
  std::string word = lower_case(trim(text));
  std::ranges::replace_if(
      word, [](char c) { return c == ' ' || c == '-'; }, '_');
  return word;
}

std::vector<Entry> distinct_entries(const std::filesystem::path& file, const YAML::Node& node,
                                    const std::string& (Entry::*identity)() const) {
  if (!node.IsMap())
    throw InputError(file, node.IsNull() ? "" : line_at(node.Mark()), "this is not `name: value`",
                     "Put a blank after each colon; the folder `examples` shows such files");
  std::vector<Entry> entries;
  std::set<std::string> names;
  for (const auto& pair : node) {
    const Entry& entry = entries.emplace_back(file, pair.first, pair.second);
    if (!names.insert((entry.*identity)()).second) entry.fail("is given twice", "Keep one");
  }
  return entries;
}

}  // namespace

Entry::Entry(std::filesystem::path file, const YAML::Node& key, const YAML::Node& value)
    : file_(std::move(file)),
      key_(trim(key.Scalar())),
      name_(as_keyword(key_)),
      line_(key.Mark().line + 1),
      value_(value) {}

void Entry::fail(const std::string& cause, const std::string& remedy) const {
  throw InputError(file_, fmt::format("line {}", line_), excerpt(key_) + " " + cause, remedy);
}

std::string Entry::text() const {
  if (!value_.IsScalar() || trim(value_.Scalar()).empty())
    fail("needs one value", "Write it after the colon");
  return std::string(trim(value_.Scalar()));
}

double Entry::number(double least, double most, const char* unit) const {
  const double number = parse_number(text()).value_or(NAN);
  if (!(number >= least && number <= most))
    fail("is " + excerpt(text()),
         fmt::format("Give {} from {} to {}, with a decimal point and no unit", unit, least, most));
  return number;
}

std::int64_t Entry::whole(std::int64_t least, std::int64_t most) const {
  const double number = parse_number(text()).value_or(NAN);
  if (!(number >= least && number <= most) || number != std::floor(number))
    fail("is " + excerpt(text()), fmt::format("Give a whole number from {} to {}", least, most));
  return std::llround(number);
}

bool Entry::flag() const { return choice({"false", "true", "no", "yes", "off", "on"}) % 2 == 1; }

size_t Entry::choice(std::initializer_list<std::string_view> words) const {
  const auto* const found = std::ranges::find(words, as_keyword(text()));
  if (found == words.end())
    fail("is " + excerpt(text()), fmt::format("Choose from {}", fmt::join(words, ", ")));
  return found - words.begin();
}

std::vector<YAML::Node> Entry::items(const char* example) const {
  if (!value_.IsSequence() || value_.size() == 0)
    fail("is not a list of one or more", fmt::format("Write it as {}", example));
  return {value_.begin(), value_.end()};
}

void Entry::check_format(int newest) const {
  if (number(1, 1e6, "a version") > newest)
    fail(fmt::format("is {}, and this onplan reads {}", text(), newest), "Upgrade onplan");
}

std::vector<Entry> Entry::named_parts() const {
  return value_.IsNull() ? std::vector<Entry>() : distinct_entries(file_, value_, &Entry::key);
}

Entry Entry::with(const YAML::Node& value) const {
  Entry other = *this;
  other.value_.reset(value);
  return other;
}

std::vector<Entry> entries_of(const std::filesystem::path& file, const YAML::Node& node) {
  return distinct_entries(file, node, &Entry::name);
}

std::vector<Entry> read_settings(const std::filesystem::path& file) {
  const YAML::Node root = read_yaml(file);
  return root.IsNull() ? std::vector<Entry>() : entries_of(file, root);
}

}  // namespace onplan
