// Text with a point a line, as in .xyz, .pts, .asc and .csv files. It is streamed, unlike a
// `Table`.
#include <fmt/core.h>

#include "capture/cloud/formats.h"
#include "core/headings.h"
#include "core/length_units.h"
#include "core/text.h"

namespace onplan {
namespace {

using Cells = std::vector<std::string>;

struct XyzColumns {
  std::array<size_t, 3> places{0, 1, 2};
  std::array<std::optional<double>, 3> units;

  bool are_numbers_in(const Cells& cells) const {
    return std::ranges::count_if(places, [&](size_t place) {
             return place < cells.size() && parse_number(cells[place]);
           }) >= 2;
  }
};

// If the row has x, y and z. Also finds "//X".
std::optional<XyzColumns> columns_of_points(std::string_view line) {
  Cells headings;
  for (const std::string& cell :
       split_cells(line.substr(std::min(line.find_first_not_of("#/ "), line.size())))) {
    // In a row parted by blanks, a unit is a cell of its own.
    const bool is_unit = !headings.empty() && (cell.starts_with('(') || cell.starts_with('['));
    (is_unit ? headings.back() : headings.emplace_back()) += cell;
  }
  XyzColumns columns;
  columns.places.fill(headings.size());
  for (size_t i = headings.size(); i-- > 0;) {
    const Heading heading(headings[i]);
    if (const std::optional<size_t> axis = heading.axis())
      std::tie(columns.places.at(*axis), columns.units.at(*axis)) = std::pair(i, heading.metres());
  }
  // As surveyors head them: P, N, E, Z.
  for (size_t i = 0; i < headings.size(); ++i) {
    const size_t axis = std::string_view("en").find(lower_case(headings[i]));
    if (headings[i].size() == 1 && axis < 2 && columns.places.at(axis) == headings.size())
      columns.places.at(axis) = i;
  }
  if (std::ranges::max(columns.places) == headings.size()) return std::nullopt;
  return columns;
}

// In a PTS file, a count opens each scan.
bool is_count(const Cells& cells) {
  return cells.size() == 1 && cells[0].find_first_not_of("0123456789") == std::string::npos;
}

void read_rows(CloudInput& input, const XyzColumns& columns, const Cells& first,
               const std::function<void(const Vec3&)>& visit) {
  const auto take = [&](const Cells& cells) {
    if (cells.size() < first.size() && input.stream().eof())
      input.fail("the file is cut off in this line", "Copy it again, or delete the line");
    if (cells.size() <= std::ranges::max(columns.places))
      input.fail(fmt::format("the row has {} cells, and the first point's has {}", cells.size(),
                             first.size()),
                 "Give x, y and z on every line");
    const auto& [x, y, z] = columns.places;
    visit({input.number(cells[x]), input.number(cells[y]), input.number(cells[z])});
  };
  if (!first.empty()) take(first);
  while (const auto line = input.next_line()) {
    const Cells cells = split_cells(*line);
    const bool is_remark = line->starts_with('#') || line->starts_with("//");
    if (cells.empty() || is_count(cells) || (is_remark && !columns.are_numbers_in(cells))) continue;
    take(cells);
  }
}

}  // namespace

PointStream open_xyz(CloudInput& input) {
  XyzColumns columns;
  Cells first;
  while (const auto line = input.next_line()) {
    Cells cells = split_cells(*line);
    if (columns.are_numbers_in(cells)) {
      first = std::move(cells);
      break;
    }
    columns = columns_of_points(*line).value_or(columns);
    for (size_t axis = 0; axis < 3; ++axis) {  // In a row of units.
      const size_t place = columns.places.at(axis);
      if (const auto unit = place < cells.size() ? unit_spelled(cells[place]) : std::nullopt)
        columns.units.at(axis) = unit;
    }
  }
  return {.format = "XYZ",
          .unit = columns.units[0],
          .height_unit = columns.units[2],
          .read = [&input, columns, first](const auto& visit) {
            read_rows(input, columns, first, visit);
          }};
}

}  // namespace onplan
