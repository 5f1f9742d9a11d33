#include "core/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/bytes.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

using Rows = std::vector<Table::Row>;

constexpr size_t kNowhere = std::string::npos;
constexpr size_t kMostColumns = 20'000;         // A spreadsheet has 16,384.
constexpr size_t kMostTableCells = 20'000'000;  // Three hours of poses at 200 Hz.

// Takes one row off `text`, by RFC 4180. Returns false if a quotation is never closed.
bool take_row(std::string_view& text, char separator, int& line, std::vector<std::string>& cells) {
  std::string cell;
  const auto end_cell = [&] {
    if (cells.size() == kMostColumns) throw Malformed("there are over 20,000 columns");
    if (separator != ' ' || !cell.empty()) cells.emplace_back(trim(cell));
    cell.clear();
  };
  bool quoted = false;
  while (!text.empty()) {
    const char next = text.front();
    text.remove_prefix(1);
    if (next == '\n') ++line;
    if (next == '"' && quoted && text.starts_with('"')) {
      cell += next;
      text.remove_prefix(1);
    } else if (next == '"' && (quoted || trim(cell).empty())) {
      quoted = !quoted;
    } else if (!quoted && next == '\n') {
      break;
    } else if (!quoted && (next == separator || (separator == ' ' && next == '\t'))) {
      end_cell();
    } else {
      cell += next;
    }
  }
  end_cell();
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return !quoted;
}

// A spreadsheet writes `#DIV/0!` where it has no value, and that row is data.
bool starts_with_remark(std::string_view text) {
  constexpr std::array kErrors{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  const auto starts = [&](const char* error) { return text.starts_with(error); };
  return text.starts_with("sep=") ||
         (text.starts_with('#') && std::ranges::none_of(kErrors, starts));
}

Rows split(std::string_view text, char separator, const std::filesystem::path& file) {
  Rows rows;
  size_t cells = 0;
  for (int line = 1; !text.empty();) {
    if (cells > kMostTableCells || rows.size() > kMostTableCells / 4)
      throw Malformed("there are over 20 million cells or 5 million rows");
    if (starts_with_remark(text)) {
      std::string_view remark = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(remark.size() + 1, text.size()));
      rows.push_back({.line = line++, .is_remark = true});
      take_row(remark, separator, line, rows.back().cells);
      cells += rows.back().cells.capacity();
      continue;
    }
    Table::Row row{.line = line};
    if (!take_row(text, separator, line, row.cells)) {
      throw InputError(file, fmt::format("line {}", row.line), "a quotation is never closed",
                       "Add the closing quote");
    }
    row.cells.shrink_to_fit();
    cells += row.cells.size();
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

std::string with_decimal_point(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return cell;
}

// As commas would part "1,5 2,5".
bool is_two_half_numbers(const std::string& cell) {
  return cell.find(' ') != kNowhere && cell.find_first_not_of("0123456789 -") == kNowhere;
}

// The separator under which the most lines hold two numbers or more. Semicolons and tabs win a
// tie, because files that use them also have commas inside their numbers.
char find_separator(std::string_view text) {
  constexpr int kLinesLookedAt = 200;
  char best = ',';
  int most = 0;
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    int clean = 0;
    std::string_view rest = text;
    for (int line = 0; line < kLinesLookedAt && !rest.empty();) {
      std::vector<std::string> cells;
      take_row(rest, separator, line, cells);
      if (separator == ',' && std::ranges::any_of(cells, is_two_half_numbers)) continue;
      clean += std::ranges::count_if(cells, [](const std::string& cell) {
                 return !cell.ends_with(',') && parse_number(with_decimal_point(cell));
               }) >= 2;
    }
    if (clean > most) std::tie(best, most) = std::pair(separator, clean);
  }
  return best;
}

}  // namespace

Table::Table(std::filesystem::path file, bool keep_remarks, std::optional<char> separator)
    : file_(std::move(file)) {
  require_no_larger(file_, 300, "a table");
  const std::string text = read_text(file_);
  try {
    rows_ = split(text, separator ? *separator : find_separator(text), file_);
  } catch (const Malformed& excess) {
    throw InputError(file_, "", fmt::format("{}, the limit for a table", excess.what()),
                     "Check that it is the right file, or thin it out");
  }
  constexpr std::ptrdiff_t kLongestPreamble = 5;
  const auto data = std::ranges::find_if(rows_, [&](const Row& row) { return is_number(row, 0); });
  preamble_.assign(data - std::min(data - rows_.begin(), kLongestPreamble), data);
  if (!keep_remarks) std::erase_if(rows_, [](const Row& row) { return row.is_remark; });
  // With decimal points anywhere, "1,234" could be thousands: it is then refused, not guessed.
  decimal_comma_ = std::ranges::none_of(rows_, [](const Row& row) {
    return !row.is_remark && std::ranges::any_of(row.cells, [](const std::string& cell) {
      return cell.find('.') != kNowhere && parse_number(cell);
    });
  });
}

std::string Table::plain_number(const Row& row, size_t column) const {
  if (column >= row.cells.size()) return "";
  std::string cell = decimal_comma_ ? with_decimal_point(row.cells[column]) : row.cells[column];
  constexpr std::string_view kTypesetMinus = "\xE2\x88\x92";
  if (cell.starts_with(kTypesetMinus)) cell.replace(0, kTypesetMinus.size(), "-");
  return cell;
}

bool Table::is_number(const Row& row, size_t column) const {
  const std::optional<double> value = parse_number(plain_number(row, column));
  return value && std::isfinite(*value);
}

double Table::number(const Row& row, size_t column) const {
  const std::optional<double> value = parse_number(plain_number(row, column));
  if (value && std::isfinite(*value)) return *value;
  fail(row,
       fmt::format("column {} holds {}, not a number", column + 1,
                   column < row.cells.size() ? excerpt(row.cells[column]) : "nothing"),
       "Write plain numbers, with one kind of decimal mark and no units or thousands marks");
}

std::vector<double> Table::numbers(std::span<const Row> rows, size_t column) const {
  std::vector<double> values;
  for (const Row& row : rows) {
    if (is_number(row, column)) values.push_back(number(row, column));
  }
  return values;
}

Nanoseconds Table::time(const Row& row, size_t column, Nanoseconds unit) const {
  if (const std::optional<Nanoseconds> time = parse_time(plain_number(row, column), unit))
    return *time;
  fail(row, fmt::format("column {} holds {}, not a time", column + 1, number(row, column)),
       "Write seconds as a plain number");
}

void Table::require_order(std::string_view layout) const {
  const std::vector<std::string_view> names = split_words(layout);
  for (const Row& row : preamble_) {
    std::vector<std::string> headings = row.cells;
    std::erase(headings, "#");
    std::ptrdiff_t known = 0;
    bool is_in_order = true;
    for (std::ptrdiff_t i = 0; i < std::ssize(headings); ++i) {
      const auto name = std::ranges::find(names, lower_case(headings[i]));
      known += name != names.end();
      is_in_order &= name == names.end() || name - names.begin() == i;
    }
    if (!is_in_order && known >= 4 && headings.size() <= names.size())
      fail(row, "the headings give the columns in another order",
           fmt::format("Order them as `{}`", layout));
  }
}

void Table::fail(const Row& row, const std::string& cause, const std::string& remedy) const {
  throw InputError(file_, fmt::format("line {}", row.line), cause, remedy);
}

std::string csv_cell(std::string_view text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0 && !parse_number(text);
  const auto needs_quotes = [](unsigned char c) {
    return c < ' ' || c == ',' || c == ';' || c == '"';
  };
  if (!formula && std::ranges::none_of(text, needs_quotes) && trim(text) == text)
    return std::string(text);
  std::string cell = formula ? "\"'" : "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

}  // namespace onplan
