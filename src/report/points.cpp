#include "report/points.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/headings.h"
#include "core/table.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

// "X (m)", "x_m" or "Easting", but not "x_error" or "X (mm)".
std::optional<size_t> column_of_axis(const Table::Row& row, size_t axis) {
  for (size_t i = 0; i < row.cells.size(); ++i) {
    std::string name = lower_case(row.cells[i]);
    std::erase_if(name,
                  [](char c) { return std::string_view(" _()[]#").find(c) != std::string::npos; });
    if (name.ends_with('m')) name.pop_back();
    if (std::ranges::all_of(name, [](char c) { return c >= 'a' && c <= 'z'; }) &&
        Heading(name).axis() == axis)
      return i;
  }
  return std::nullopt;
}

std::string cells_after_comma(const std::vector<std::string>& cells, size_t count) {
  std::string text;
  for (size_t i = 0; i < count; ++i)
    text.append(",").append(i < cells.size() ? csv_cell(cells[i]) : "");
  return text;
}

}  // namespace

PointTable::PointTable(const std::filesystem::path& file) {
  const Table table(file, true);
  std::vector<Table::Row> rows = table.rows();
  for (Table::Row& row : rows) {
    // NumPy writes its header as a remark.
    if (!row.is_remark || (!row.cells.front().starts_with("# ") && row.cells.front() != "#"))
      continue;
    row.cells.front().erase(0, 2);
    if (row.cells.front().empty() && row.cells.size() > rows.back().cells.size())
      row.cells.erase(row.cells.begin());
  }
  const auto header = std::ranges::find_if(
      rows, [](const Table::Row& row) { return column_of_axis(row, 0) && column_of_axis(row, 1); });
  const bool headed = header != rows.end();
  const size_t x = headed ? column_of_axis(*header, 0).value_or(0) : 0;
  const size_t y = headed ? column_of_axis(*header, 1).value_or(1) : 1;
  const auto others = [&](const Table::Row& row) {
    std::vector<std::string> cells;
    for (size_t i = 0; i < row.cells.size(); ++i) {
      if (i != x && i != y) cells.push_back(row.cells[i]);
    }
    return cells;
  };
  if (headed) other_headings_ = others(*header);
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const bool holds_point = table.is_number(*row, x) && table.is_number(*row, y);
    if (headed && row <= header && !holds_point) continue;  // A title, or the header itself.
    // A row such as "#1,4.5,2" is a point with a name.
    if (row->is_remark && !(headed && holds_point && x != 0 && y != 0)) continue;
    if (headed && row->cells.size() > header->cells.size()) {
      table.fail(*row, "the row has more cells than the header",
                 "Quote cells that hold the separator, and use decimal points with commas");
    }
    if (!headed && points_.empty() && !holds_point) {
      table.fail(*row, "there are no columns headed x and y",
                 "Head them so and give metres, or start with the numbers");
    }
    points_.emplace_back(table.number(*row, x), table.number(*row, y));
    if (points_.back().norm() > 1e8) table.fail(*row, "the point is too far out", "Give metres");
    other_cells_.push_back(others(*row));
    while (other_headings_.size() < other_cells_.back().size()) {
      other_headings_.push_back(fmt::format("column_{}", other_headings_.size() + 3));
    }
  }
  const auto breaks_count = [](const Vec2& a, const Vec2& b) { return b.x() != a.x() + 1; };
  if (!headed && points_.size() > 2 && table.is_number(rows.back(), 2) &&
      std::ranges::adjacent_find(points_, breaks_count) == points_.end())
    throw InputError(file, "column 1", "it seems to number the points",
                     "Add a first line of headings, such as id,x,y");
  if (points_.empty()) throw InputError(file, "", "the table has no points", "Give rows of x,y");
}

std::string PointTable::carried(const std::function<Vec2(const Vec2&)>& carry) const {
  const size_t count = other_headings_.size();
  std::string text = "x,y" + cells_after_comma(other_headings_, count) + "\n";
  for (size_t i = 0; i < points_.size(); ++i) {
    const Vec2 point = carry(points_[i]);
    text += fmt::format("{:.4f},{:.4f}{}\n", point.x(), point.y(),
                        cells_after_comma(other_cells_[i], count));
  }
  return text;
}

}  // namespace onplan
