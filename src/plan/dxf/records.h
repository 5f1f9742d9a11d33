// The tagged values of a DXF file, text or binary, gathered into records that each start at code 0.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/geometry.h"

namespace onplan::dxf {

struct Group {
  int code = 0;
  double number = 0;
  std::string_view text;  ///< In the file's encoding.
};

struct Record {
  std::string_view type;
  std::span<const Group> groups;
  size_t place = 0;  ///< The line, or the byte in a binary file.

  /// These take the first group of the code.
  bool has(int code) const;
  double number(int code, double absent = 0) const;
  int flags(int code) const;
  std::string_view text(int code) const;
  /// From the codes of x, y and z, which are ten apart.
  Vec3 point(int code, const Vec3& absent = {0, 0, 0}) const;
  /// Every point of the code, in order.
  std::vector<Vec3> points(int code) const;
  std::vector<double> numbers(int code) const;
};

class RecordFile {
 public:
  /// Raises `InputError` for a file that is cut off or breaks the syntax.
  explicit RecordFile(std::filesystem::path file);
  RecordFile(const RecordFile&) = delete;
  RecordFile& operator=(const RecordFile&) = delete;

  const std::vector<Record>& records() const { return records_; }
  bool is_binary() const { return binary_; }

  /// The first value of a header variable such as "$INSUNITS", or a group of code -1.
  Group header(std::string_view variable) const;

  /// As UTF-8, from the file's code page and its escapes.
  std::string decode(std::string_view text) const;

  [[noreturn]] void fail(size_t place, const std::string& cause,
                         const std::string& remedy = "Export the drawing again") const;

 private:
  void read_text_groups();
  void read_binary_groups();
  bool add(const Group& group, size_t place);

  std::filesystem::path file_;
  std::string bytes_;
  bool binary_ = false;
  std::string encoding_;
  std::vector<Group> groups_;
  std::vector<Record> records_;
};

}  // namespace onplan::dxf
