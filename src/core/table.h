// Tables as people save them: any common encoding, separator, quoting and decimal mark.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/time.h"

namespace onplan {

class Table {
 public:
  struct Row {
    int line = 0;
    std::vector<std::string> cells;  ///< Trimmed, without empty cells at the end.
    bool is_remark = false;          ///< It starts with '#', which is kept in its first cell.
  };

  /// Leaves out empty rows, and unless asked otherwise, those that start with '#'.
  /// The separator is found from the numbers, unless it is given.
  explicit Table(std::filesystem::path file, bool keep_remarks = false,
                 std::optional<char> separator = {});

  const std::vector<Row>& rows() const { return rows_; }

  bool is_number(const Row& row, size_t column) const;

  /// These raise an error that names the line and the column.
  double number(const Row& row, size_t column) const;
  Nanoseconds time(const Row& row, size_t column, Nanoseconds unit = kSecond) const;

  /// Those cells of a column that are numbers.
  std::vector<double> numbers(std::span<const Row> rows, size_t column) const;

  /// For a table whose columns have a fixed order, such as "time x y": raises an error if headings
  /// above its numbers, be they in a remark, put one of those names elsewhere.
  void require_order(std::string_view layout) const;

  [[noreturn]] void fail(const Row& row, const std::string& cause, const std::string& remedy) const;

 private:
  std::string plain_number(const Row& row, size_t column) const;

  std::filesystem::path file_;
  std::vector<Row> rows_;
  std::vector<Row> preamble_;  // The last rows before the first that starts with a number.
  bool decimal_comma_ = false;
};

/// A user's text as a CSV cell that no spreadsheet will run as a formula.
std::string csv_cell(std::string_view text);

}  // namespace onplan
