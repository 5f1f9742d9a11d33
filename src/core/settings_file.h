// YAML files that people write. Each way of reading a value refuses all that does not suit it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/yaml.h"

namespace onplan {

/// A name with its value.
class Entry {
 public:
  Entry(std::filesystem::path file, const YAML::Node& key, const YAML::Node& value);

  /// As a keyword: "Find yourself" and "find-yourself" are `find_yourself`.
  const std::string& name() const { return name_; }
  /// As it was written.
  const std::string& key() const { return key_; }
  const std::filesystem::path& file() const { return file_; }
  int line() const { return line_; }
  const YAML::Node& value() const { return value_; }

  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const;

  std::string text() const;
  double number(double least, double most, const char* unit) const;
  std::int64_t whole(std::int64_t least, std::int64_t most) const;
  bool flag() const;
  size_t choice(std::initializer_list<std::string_view> words) const;
  std::vector<YAML::Node> items(const char* example) const;

  /// Refuses a version later than `newest`.
  void check_format(int newest) const;

  /// The entries below this one, if their names are the user's own, in which case matters.
  std::vector<Entry> named_parts() const;

  Entry with(const YAML::Node& value) const;

 private:
  std::filesystem::path file_;
  std::string key_;
  std::string name_;
  int line_;
  YAML::Node value_;
};

std::vector<Entry> entries_of(const std::filesystem::path& file, const YAML::Node& node);

/// Those at the top of the file. An empty file has none.
std::vector<Entry> read_settings(const std::filesystem::path& file);

}  // namespace onplan
