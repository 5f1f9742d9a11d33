#include "report/stock_list.h"

#include <fmt/core.h>

#include <set>

#include "core/files.h"
#include "core/table.h"
#include "core/text.h"
#include "onplan/error.h"
#include "report/json.h"

namespace onplan {
namespace {

// The earlier ones win. The first is that of `barcodes.csv`.
constexpr std::array kCodeHeadings{"exact",  "barcode", "barcodes", "gtin", "gtin13",
                                   "gtin14", "ean",     "ean13",    "upc",  "sscc",
                                   "code",   "sku",     "text",     "item"};
constexpr std::array kLocationHeadings{"location",   "bin",   "binlocation", "storagelocation",
                                       "storagebin", "shelf", "rack",        "slot"};

// "EAN Code", "Bar code" and "Item_no." are `ean`, `barcode` and `item`.
bool is_headed(const std::string& cell, const std::string& heading) {
  std::string name = lower_case(cell);
  std::erase_if(name, [](char letter) {
    return std::string_view("#-_. ").find(letter) != std::string_view::npos;
  });
  return std::ranges::any_of(std::array{"", "code", "number", "no"},
                             [&](const char* ending) { return name == heading + ending; });
}

std::vector<size_t> columns_headed(const Table::Row& row, std::span<const char* const> headings) {
  std::vector<size_t> columns;
  for (const char* heading : headings) {
    for (size_t i = 0; i < row.cells.size(); ++i) {
      if (is_headed(row.cells[i], heading)) columns.push_back(i);
    }
  }
  return columns;
}

bool heads_codes(const Table::Row& row) { return !columns_headed(row, kCodeHeadings).empty(); }

// Undoes `csv_cell`, and the ways in which other programs export a number.
std::string cell_in(const Table::Row& row, std::optional<size_t> column) {
  std::string cell = column && *column < row.cells.size() ? row.cells[*column] : "";
  if (cell.size() > 3 && cell.starts_with("=\"") && cell.ends_with('"'))
    return cell.substr(2, cell.size() - 3);
  if (cell.size() > 8 && cell.ends_with(".0") &&
      cell.find_first_not_of("0123456789") == cell.size() - 2)
    cell.resize(cell.size() - 2);
  return cell.starts_with('\'') && cell.find_first_of("=+-@", 1) == 1 ? cell.substr(1) : cell;
}

bool is_rounded_number(const std::string& text) {
  const size_t mark = lower_case(text).find("e+");
  return mark != std::string::npos && text.size() == mark + 4 &&
         text.find_first_not_of("0123456789.,") == mark &&
         std::min(mark, text.find_first_of(".,")) == 1;
}

// One that has a heading for the codes, if any has. Titles may stand above it.
struct ListTable {
  Table table;
  std::optional<size_t> heading;
};

ListTable table_in(const std::filesystem::path& file) {
  constexpr size_t kMostTitles = 5;
  std::optional<ListTable> best;
  size_t widest = 0;
  for (const char separator : {',', ';', '\t', '|'}) {
    const Table table(file, true, separator);
    for (size_t i = 0; i < std::min(table.rows().size(), kMostTitles + 1); ++i) {
      const Table::Row& row = table.rows()[i];
      if (heads_codes(row) && row.cells.size() > widest)
        std::tie(best, widest) = std::pair(ListTable{table, i}, row.cells.size());
    }
    if (widest > 1) break;
  }
  if (best && widest > 1) return *best;
  for (const char separator : {',', ';', '\t'}) {
    const Table table(file, true, separator);
    for (const Table::Row& row : table.rows()) {
      if (row.cells.size() > 1 && !row.cells[0].starts_with("# ") &&
          !is_rounded_number(row.cells[0] + "," + row.cells[1]))
        table.fail(row, "there are several columns, and no heading says which holds the codes",
                   "Head that column `barcode`; put a code that has a comma in double quotes");
    }
  }
  // In one column, a title is told from a code by its blanks.
  const Table table(file, true, '\t');
  const size_t above = best ? best->heading.value_or(0) : 0;
  // A spreadsheet may add empty columns, which only their own separator takes off.
  if (best && (above >= table.rows().size() || !heads_codes(table.rows()[above]))) return *best;
  const bool has_heading =
      best && std::ranges::all_of(std::span(table.rows()).first(above), [](const Table::Row& row) {
        return row.cells[0].find_first_of(" =`") != std::string::npos;
      });
  return {table, has_heading ? std::optional(above) : std::nullopt};
}

// A table may have a "Location" for the warehouse beside a "Bin", or a heading in another language.
// The patterns tell.
std::optional<size_t> column_of_locations(const Table::Row& titles,
                                          std::span<const Table::Row> rows, size_t codes,
                                          const StockRules& rules) {
  const auto matches_in = [&](size_t column) {
    return static_cast<size_t>(std::ranges::count_if(rows, [&](const Table::Row& row) {
      return rules.is_location({.text = cell_in(row, column)});
    }));
  };
  if (const std::vector<size_t> headed = columns_headed(titles, kLocationHeadings); !headed.empty())
    return std::ranges::max(headed, {}, matches_in);
  for (size_t column = 0; column < titles.cells.size(); ++column) {
    if (column != codes && 2 * matches_in(column) > rows.size()) return column;
  }
  return std::nullopt;
}

std::vector<ListedItem> read_stock_list(const std::filesystem::path& file,
                                        const StockRules& rules) {
  if (const std::string head = read_file(file, 4); head == "PK\3\4" || head == "\xD0\xCF\x11\xE0")
    throw InputError(file, "", "this is a spreadsheet's own file", "Save it as CSV");
  if (file.extension() == ".json")
    throw InputError(file, "", "this is JSON", "Give a CSV file, such as barcodes.csv");
  const auto [table, heading] = table_in(file);
  const Table::Row titles = heading ? table.rows()[*heading] : Table::Row{.cells = {"text"}};
  const auto rows = std::span(table.rows()).subspan(heading ? *heading + 1 : 0);
  const size_t codes = columns_headed(titles, kCodeHeadings).front();
  const std::optional<size_t> locations = column_of_locations(titles, rows, codes, rules);
  const bool is_exact = is_headed(titles.cells[codes], "exact");
  std::vector<ListedItem> items;
  std::set<std::pair<std::string, std::string>> known;
  for (const Table::Row& row : rows) {
    if (row.cells[0].starts_with("# ") || row.cells[0].starts_with("sep=") ||
        row.cells[0].starts_with("```") || row.cells == titles.cells)
      continue;
    ListedItem item{cell_in(row, codes), cell_in(row, locations), row.line};
    if (const Json text = Json::parse(item.text, nullptr, false); is_exact && text.is_string())
      item.text = text;
    if (item.text.empty()) table.fail(row, "this row has no code", "Fill it in, or remove the row");
    if (row.cells.size() > titles.cells.size())
      table.fail(row, "this row has more cells than there are headings",
                 "Put a text that has a separator in double quotes");
    if (is_rounded_number(item.text))
      table.fail(row, excerpt(item.text) + " is a code that a spreadsheet has rounded",
                 "Format the column as text, enter the codes again, and save");
    if (known.emplace(item.text, item.location).second) items.push_back(std::move(item));
  }
  if (items.empty()) throw InputError(file, "", "the list has no codes", "Write one on each line");
  return items;
}

}  // namespace

StockRules read_stock_rules(const std::filesystem::path& list, std::vector<std::string> locations) {
  check_patterns(locations);
  StockRules rules{std::move(locations)};
  if (!list.empty()) rules.expected = read_stock_list(list, rules);
  return rules;
}

}  // namespace onplan
