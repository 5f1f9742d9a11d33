// The text form of IFC (ISO 10303-21). One pass finds the entities; their attributes are parsed
// only when asked for, since most of a model is of no use to a plan.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace onplan::ifc {

class Entity;
class StepFile;

/// An attribute or an item of a list. Asking it for what it is not raises `Malformed`.
class Value {
 public:
  Value(const StepFile& file, std::string_view text) : file_(&file), text_(text) {}

  /// Whether it is set.
  explicit operator bool() const { return !text_.empty() && text_ != "$" && text_ != "*"; }

  /// Whether it is this enumerator, which is written without its dots. True is "T".
  bool is(std::string_view enumerator) const;
  bool is_reference() const { return text_.starts_with('#'); }
  bool is_list() const { return text_.starts_with('('); }

  /// The name of a typed value such as `IFCLABEL('a')`. The calls below look through it.
  std::string_view type() const;

  double number() const;
  double number_or(double unset) const { return *this ? number() : unset; }
  std::vector<double> numbers() const;
  /// As UTF-8; empty if it is no string.
  std::string text() const;
  std::uint64_t id() const;
  Entity entity() const;
  /// None if it is unset.
  std::vector<Value> items() const;
  std::vector<Entity> entities() const;

 private:
  std::string_view untyped() const;

  const StepFile* file_;
  std::string_view text_;
};

class Entity {
 public:
  std::uint64_t id() const { return id_; }
  /// In capitals and without the leading "IFC".
  std::string_view type() const { return type_; }
  bool is(std::string_view type) const { return type_ == type; }

  /// Unset beyond the last, as earlier schemas have fewer attributes.
  Value operator[](size_t index) const {
    return index < values_.size() ? values_[index] : Value(*file_, "");
  }

  /// Such as "#12 (IFCWALL)".
  std::string place() const;

 private:
  friend StepFile;

  const StepFile* file_ = nullptr;
  std::uint64_t id_ = 0;
  std::string_view type_;
  std::vector<Value> values_;
};

class StepFile {
 public:
  /// Raises `InputError` for a file that is cut off or breaks the syntax.
  StepFile(std::filesystem::path file, std::string bytes);
  StepFile(const StepFile&) = delete;
  StepFile& operator=(const StepFile&) = delete;

  const std::filesystem::path& file() const { return file_; }
  const std::string& schema() const { return schema_; }

  bool has(std::uint64_t id) const { return find(id) != nullptr; }
  /// Raises `Malformed` if there is none.
  Entity entity(std::uint64_t id) const;
  /// In the file's order. Subtypes are not included.
  std::span<const std::uint64_t> ids_of(std::string_view type) const;

 private:
  struct Record {
    std::uint64_t id;
    std::uint32_t start;  // Of the type's name.
    std::uint32_t end;    // The semicolon.
  };

  const Record* find(std::uint64_t id) const;
  size_t skip_blanks(size_t at);
  size_t end_of_statement(size_t at);
  void add_record(size_t at, size_t end);
  void index_records();
  [[noreturn]] void fail(size_t at, const std::string& cause, const char* remedy) const;

  std::filesystem::path file_;
  std::string bytes_;
  std::string schema_;
  std::vector<Record> records_;         // By id.
  std::vector<std::uint32_t> buckets_;  // The first record of each run of `ids_per_bucket_` ids.
  std::uint64_t ids_per_bucket_ = 1;
  std::unordered_map<std::string_view, std::vector<std::uint64_t>> ids_by_type_;
};

/// The content of a string between its quotes, as UTF-8.
std::string decode_step_string(std::string_view escaped);

}  // namespace onplan::ifc
