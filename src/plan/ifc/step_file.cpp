#include "plan/ifc/step_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "core/bytes.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan::ifc {
namespace {

constexpr const char* kExportAgain = "Export the model again";
constexpr const char* kCopyAgain = "Copy or export it again";

bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }

std::string_view without_blanks(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

// Calls `visit` for each item of a list in brackets.
template <typename Visit>
void for_each_item(std::string_view list, Visit visit) {
  if (!list.starts_with('(') || !list.ends_with(')'))
    throw Malformed(excerpt(list) + " is not a list");
  size_t start = 1;
  int depth = 0;
  bool quoted = false;
  for (size_t i = 1; i + 1 < list.size(); ++i) {
    quoted ^= list[i] == '\'';
    if (quoted) continue;
    depth += (list[i] == '(') - (list[i] == ')');
    if (list[i] != ',' || depth != 0) continue;
    visit(without_blanks(list.substr(start, i - start)));
    start = i + 1;
  }
  const std::string_view last = without_blanks(list.substr(start, list.size() - 1 - start));
  if (!last.empty()) visit(last);
}

std::string_view short_type(std::string_view record) {
  std::string_view type = without_blanks(record.substr(0, record.find('(')));
  return type.substr(type.starts_with("IFC") ? 3 : 0);
}

}  // namespace

bool Value::is(std::string_view enumerator) const {
  const std::string_view text = untyped();
  return text.size() == enumerator.size() + 2 && text.front() == '.' &&
         strncasecmp(text.data() + 1, enumerator.data(), enumerator.size()) == 0;
}

std::string_view Value::type() const { return text_.starts_with("IFC") ? short_type(text_) : ""; }

std::string_view Value::untyped() const {
  const size_t bracket = text_.starts_with("IFC") ? text_.find('(') : std::string_view::npos;
  if (bracket == std::string_view::npos) return text_;
  return without_blanks(text_.substr(bracket + 1, text_.size() - bracket - 2));
}

double Value::number() const {
  const std::optional<double> number = parse_number(untyped());
  if (!number || !std::isfinite(*number)) throw Malformed(excerpt(text_) + " is not a number");
  return *number;
}

std::vector<double> Value::numbers() const {
  std::vector<double> numbers;
  numbers.reserve(4);
  for_each_item(untyped(),
                [&](std::string_view item) { numbers.push_back(Value(*file_, item).number()); });
  return numbers;
}

std::string Value::text() const {
  const std::string_view text = untyped();
  return text.size() >= 2 && text.front() == '\''
             ? decode_step_string(text.substr(1, text.size() - 2))
             : "";
}

std::uint64_t Value::id() const {
  std::uint64_t id = 0;
  if (!is_reference() || std::from_chars(text_.begin() + 1, text_.end(), id).ptr != text_.end()) {
    throw Malformed(excerpt(text_) + " stands where an entity must be named");
  }
  return id;
}

Entity Value::entity() const { return file_->entity(id()); }

std::vector<Value> Value::items() const {
  std::vector<Value> items;
  items.reserve(4);
  if (*this)
    for_each_item(untyped(), [&](std::string_view item) { items.emplace_back(*file_, item); });
  return items;
}

std::vector<Entity> Value::entities() const {
  std::vector<Entity> entities;
  for (const Value& item : items()) entities.push_back(item.entity());
  return entities;
}

std::string Entity::place() const { return fmt::format("#{} (IFC{})", id_, type_); }

StepFile::StepFile(std::filesystem::path file, std::string bytes)
    : file_(std::move(file)), bytes_(std::move(bytes)) {
  for (size_t at = skip_blanks(0);;) {
    if (std::string_view(bytes_).substr(at).starts_with("END-ISO-10303-21")) break;
    const size_t end = end_of_statement(at);
    const std::string_view statement = std::string_view(bytes_).substr(at, end - at);
    if (statement.starts_with('#')) {
      add_record(at, end);
    } else if (const size_t quote = statement.find('\'');
               statement.starts_with("FILE_SCHEMA") && quote != std::string_view::npos) {
      schema_ = statement.substr(quote + 1, statement.find('\'', quote + 1) - quote - 1);
    }
    at = skip_blanks(end + 1);
  }
  index_records();
}

size_t StepFile::skip_blanks(size_t at) {
  while (at < bytes_.size()) {
    if (is_blank(bytes_[at])) {
      ++at;
    } else if (bytes_.compare(at, 2, "/*") == 0) {
      at = std::min(bytes_.find("*/", at + 2), bytes_.size() - 2) + 2;
    } else {
      break;
    }
  }
  return at;
}

// On the way, comments become blanks and keywords get capitals, so that nothing else need care.
size_t StepFile::end_of_statement(size_t at) {
  constexpr int kDeepestList = 32;
  const size_t start = at;
  char* const text = bytes_.data();
  for (int depth = 0; at < bytes_.size(); ++at) {
    const char c = text[at];
    if (c >= 'a' && c <= 'z') {
      text[at] = static_cast<char>(c - 'a' + 'A');
    } else if (c == '\'') {
      at = std::min(bytes_.find('\'', at + 1), bytes_.size());
    } else if (c == '(' || c == ')') {
      depth += c == '(' ? 1 : -1;
      if (depth > kDeepestList)
        fail(at, fmt::format("lists are nested more than {} deep", kDeepestList), kExportAgain);
    } else if (c == '/' && text[at + 1] == '*') {
      const size_t end = skip_blanks(at);
      std::replace_if(text + at, text + end, std::not_fn(is_blank), ' ');
      at = end - 1;
    } else if (c == ';') {
      if (depth != 0)
        fail(start, "the brackets or quotes of this entity do not pair up", kExportAgain);
      return at;
    }
  }
  fail(start, "the file is cut off: it ends before END-ISO-10303-21", kCopyAgain);
}

void StepFile::add_record(size_t at, size_t end) {
  std::uint64_t id = 0;
  const char* const text = bytes_.data();
  const auto [after_id, error] = std::from_chars(text + at + 1, text + end, id);
  const size_t equals = skip_blanks(after_id - text);
  const size_t start = std::min(skip_blanks(equals + 1), end);
  const std::string_view record(text + start, end - start);
  if (error != std::errc() || text[equals] != '=' || record.find('(') == std::string_view::npos) {
    fail(at, excerpt({text + at, end - at}) + " is not an entity", kExportAgain);
  }
  records_.push_back({id, static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end)});
  ids_by_type_[short_type(record)].push_back(id);
}

void StepFile::index_records() {
  if (!std::ranges::is_sorted(records_, {}, &Record::id))
    std::ranges::stable_sort(records_, {}, &Record::id);
  if (const auto twice = std::ranges::adjacent_find(records_, {}, &Record::id);
      twice != records_.end()) {
    fail(std::next(twice)->start, fmt::format("#{} is defined twice", twice->id), kExportAgain);
  }
  if (records_.empty()) fail(0, "the file holds no entities", kExportAgain);
  ids_per_bucket_ = 2 + records_.back().id / (records_.size() + 1);
  for (std::uint32_t i = 0; i < records_.size(); ++i)
    buckets_.resize(records_[i].id / ids_per_bucket_ + 1, i);
  buckets_.push_back(records_.size());
}

const StepFile::Record* StepFile::find(std::uint64_t id) const {
  const size_t bucket = std::min<size_t>(id / ids_per_bucket_, buckets_.size() - 2);
  const Record* const last = records_.data() + buckets_[bucket + 1];
  const Record* const found =
      std::ranges::lower_bound(records_.data() + buckets_[bucket], last, id, {}, &Record::id);
  return found != last && found->id == id ? found : nullptr;
}

Entity StepFile::entity(std::uint64_t id) const {
  const Record* const found = find(id);
  if (found == nullptr) throw Malformed(fmt::format("#{} is not in the file", id));

  const std::string_view record =
      without_blanks({bytes_.data() + found->start, found->end - found->start});
  Entity entity;
  entity.file_ = this;
  entity.id_ = id;
  entity.type_ = short_type(record);
  entity.values_ = Value(*this, record.substr(record.find('('))).items();
  return entity;
}

std::span<const std::uint64_t> StepFile::ids_of(std::string_view type) const {
  const auto found = ids_by_type_.find(type);
  if (found == ids_by_type_.end()) return {};
  return found->second;
}

void StepFile::fail(size_t at, const std::string& cause, const char* remedy) const {
  const std::string_view before = std::string_view(bytes_).substr(0, at);
  const auto line =
      1 + std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r'));
  throw InputError(file_, fmt::format("line {}", line), cause, remedy);
}

}  // namespace onplan::ifc
