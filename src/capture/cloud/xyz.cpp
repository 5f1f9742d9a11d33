// Text with a point a line, as in .xyz, .pts, .asc and .csv files. It is streamed, unlike a
// `Table`.
#include <fmt/core.h>

#include "capture/cloud/formats.h"
#include "core/text.h"

namespace onplan {
namespace {

// Takes the columns from a row of headings, if it has x, y and z. Also finds "//X".
void find_columns(std::string_view line, std::array<size_t, 3>& columns) {
  std::vector<std::string> headings =
      split_cells(lower_case(line.substr(std::min(line.find_first_not_of("#/ "), line.size()))));
  std::erase_if(headings, [](const std::string& cell) {
    return cell.starts_with('(') || cell.starts_with('[');
  });
  std::array<size_t, 3> found{headings.size(), headings.size(), headings.size()};
  for (size_t i = headings.size(); i-- > 0;) {
    if (const std::optional<size_t> axis = axis_headed(headings[i])) found.at(*axis) = i;
  }
  if (std::ranges::max(found) < headings.size()) columns = found;
}

void read_rows(CloudInput& input, const std::function<void(const Vec3&)>& visit) {
  std::array<size_t, 3> columns{0, 1, 2};
  size_t width = 0;  // Of the first point's row.
  while (const auto line = input.next_line()) {
    const std::vector<std::string> cells = split_cells(*line);
    const bool is_count =
        cells.size() == 1 && cells[0].find_first_not_of("0123456789") == std::string::npos;
    if (cells.empty() || is_count) continue;  // In a PTS file, a count opens each scan.
    const auto is_number = [&](size_t column) {
      return column < cells.size() && parse_number(cells[column]);
    };
    if (std::ranges::count_if(columns, is_number) < 2 &&
        (width == 0 || line->starts_with('#') || line->starts_with("//"))) {
      find_columns(*line, columns);
      continue;
    }
    if (width == 0) width = cells.size();
    if (cells.size() < width && input.stream().eof())
      input.fail("the file is cut off in this line", "Copy it again, or delete the line");
    if (cells.size() <= std::ranges::max(columns))
      input.fail(
          fmt::format("the row has {} cells, and the first point's has {}", cells.size(), width),
          "Give x, y and z on every line");
    visit({input.number(cells[columns[0]]), input.number(cells[columns[1]]),
           input.number(cells[columns[2]])});
  }
}

}  // namespace

PointStream open_xyz(CloudInput& input) {
  return {.format = "XYZ", .read = [&input](const auto& visit) { read_rows(input, visit); }};
}

}  // namespace onplan
