// Paths as tables: TUM, EuRoC, KITTI, and whatever has headings.
#include <fmt/core.h>

#include <algorithm>

#include "capture/path/camera_path.h"
#include "core/headings.h"
#include "core/length_units.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

using Column = std::optional<size_t>;

struct PathColumns {
  std::string format = "a table";
  Column time;
  Nanoseconds tick = kSecond;  // The unit of the times, if the heading gives one.
  Column nanoseconds;          // As ROS splits a time.
  bool counts_frames = false;
  std::array<Column, 3> position;
  Vec3 metres{1, 1, 1};              // In the unit of each.
  std::array<Column, 4> quaternion;  // x, y, z, w.
  Column matrix;                     // The first of three rows of four.
  size_t headings = 0;
};

void take_heading(const Heading& heading, size_t column, PathColumns& columns) {
  const auto has = [&](std::initializer_list<std::string_view> any) { return heading.has(any); };
  const auto take = [&](Column& slot) { slot = slot.value_or(column); };
  if (has({"nanosec", "nsec", "nsecs"}) && columns.time && !columns.counts_frames)
    return take(columns.nanoseconds);
  if ((heading.is_time() && (!columns.time || columns.counts_frames)) ||
      (has({"frame", "index"}) && !has({"id"}) && !columns.time)) {
    columns.time = column;
    columns.counts_frames = !heading.is_time();
    columns.tick = heading.tick().value_or(kSecond);
    return;
  }
  const bool is_turn = has({"q", "quat", "quaternion", "orientation", "rotation", "rot"});
  if (has({"euler", "angle", "angular", "vel", "velocity", "acc", "accel", "gyro"})) return;
  for (size_t i = 0; i < 4; ++i) {
    const std::string axis(1, "xyzw"[i]);
    if (has({"q" + axis}) || (is_turn && has({axis}))) return take(columns.quaternion.at(i));
    if (i < 3 && (has({axis, "t" + axis, "p" + axis}) || heading.axis() == i)) {
      if (!columns.position.at(i))
        columns.metres[static_cast<int>(i)] = heading.metres().value_or(1);
      return take(columns.position.at(i));
    }
  }
}

// `below` may be a row of units.
std::optional<PathColumns> columns_headed(const Table::Row& row, const Table::Row& below,
                                          size_t width) {
  // In a file parted by blanks, the '#' and any units are cells too.
  std::vector<std::string> headings = row.cells;
  std::erase_if(headings, [](const std::string& cell) {
    return cell == "#" || cell.starts_with('[') || cell.starts_with('(');
  });
  const auto is_unit = [](const std::string& cell) { return unit_spelled(cell).has_value(); };
  if (below.cells.size() == headings.size() && std::ranges::any_of(below.cells, is_unit)) {
    for (size_t i = 0; i < headings.size(); ++i) headings[i] += " " + below.cells[i];
  }
  PathColumns columns{.headings = headings.size()};
  for (size_t i = 0; i < headings.size(); ++i) take_heading(Heading(headings[i]), i, columns);
  if (!columns.position[0] || !columns.position[1] || (row.is_remark && headings.size() != width))
    return std::nullopt;
  return columns;
}

using Rows = std::span<const Table::Row>;

// For the row above the numbers, when no headings were understood.
void question_headings(const Table& table, const Table::Row& row, size_t width,
                       Warnings& warnings) {
  if (row.cells.size() < width) return;
  if (std::ranges::any_of(row.cells, [](auto& cell) { return Heading(cell).is_latitude(); }))
    table.fail(row, "the path is in degrees of latitude and longitude",
               "Project it to metres, and head the columns x and y");
  if (row.is_remark) return;
  warnings.push_back(fmt::format(
      "Line {} has no headings x and y, so the columns are taken in their usual order, such as "
      "`time x y z`.",
      row.line));
}

Nanoseconds guess_tick(std::span<const double> stamps, Warnings& warnings) {
  const Nanoseconds tick = tick_of(stamps);
  if (tick != kSecond)
    warnings.push_back(fmt::format(
        "The times are taken as {}seconds. A heading such as `time [us]` sets their unit.",
        tick == 1 ? "nano" : "micro"));
  return tick;
}

bool often_falls(std::span<const double> values) {
  size_t falls = 0;
  for (size_t i = 1; i < values.size(); ++i) falls += values[i] < values[i - 1];
  return falls > values.size() / 20;
}

// No height leaps by a whole turn in radians or degrees, and stays within one.
bool wraps_round(std::span<const double> values) {
  return !values.empty() && std::ranges::any_of(std::array{2 * kPi, 360.0}, [&](double turn) {
    const auto leaps = [&](double a, double b) { return std::abs(a - b) > 0.8 * turn; };
    return std::ranges::max(values) - std::ranges::min(values) < 1.001 * turn &&
           std::ranges::adjacent_find(values, leaps) != values.end();
  });
}

PathColumns columns_by_count(const Table& table, Rows rows) {
  const Table::Row& row = rows.front();
  switch (row.cells.size()) {
    case 2:
      return {.position = {0, 1}};
    case 3:
      if (often_falls(table.numbers(rows, 0))) return {.position = {0, 1, 2}};
      return {.time = 0, .position = {1, 2}};
    case 4:
      if (wraps_round(table.numbers(rows, 3)))
        table.fail(row, "the fourth column seems to be an angle, and not a height",
                   "Add a first line of headings, such as time,x,y,yaw");
      return {.time = 0, .position = {1, 2, 3}};
    case 8:
      return {.format = "TUM", .time = 0, .position = {1, 2, 3}, .quaternion = {4, 5, 6, 7}};
    case 12:
      return {.format = "KITTI", .matrix = 0};
    case 13:
      return {.format = "KITTI", .time = 0, .matrix = 1};
    case 17:
      return {.format = "EuRoC", .time = 0, .position = {1, 2, 3}, .quaternion = {5, 6, 7, 4}};
    default:
      table.fail(row, fmt::format("no known kind of path has {} values a line", row.cells.size()),
                 "Add a first line of headings, such as time,x,y,z");
  }
}

Rigid3 pose_in(const Table& table, const Table::Row& row, const PathColumns& columns) {
  const auto at = [&](const Column& column) { return column ? table.number(row, *column) : 0; };
  Rigid3 pose = Rigid3::Identity();
  if (columns.matrix) {
    for (int i = 0; i < 12; ++i) pose(i / 4, i % 4) = at(*columns.matrix + i);
    if (!pose.linear().isUnitary(0.02) || pose.linear().determinant() < 0)
      table.fail(row, "the matrix holds no rotation", "Write each pose as three rows of four");
    pose.linear() = Eigen::Quaterniond(pose.linear()).normalized().matrix();
    return pose;
  }
  const auto& [x, y, z, w] = columns.quaternion;
  if (w) {
    const Eigen::Quaterniond turn(at(w), at(x), at(y), at(z));
    if (!(std::abs(turn.norm() - 1) < 0.02))
      table.fail(row, "the orientation is no unit quaternion",
                 "Write `time x y z qx qy qz qw`, or add headings");
    pose.linear() = turn.normalized().matrix();
  }
  for (int i = 0; i < 3; ++i)
    pose.translation()[i] = columns.metres[i] * at(columns.position.at(i));
  return pose;
}

bool lacks_position(const Table::Row& row, const PathColumns& columns) {
  const size_t column = columns.position[0].value_or(columns.matrix.value_or(0) + 3);
  return column < row.cells.size() && std::isnan(parse_number(row.cells[column]).value_or(0));
}

// Ties, notes and pictures find their part by its times, so no two parts may share any.
void part_clocks(std::span<PathPart> parts, Warnings& warnings) {
  constexpr Nanoseconds kRound = 10'000 * kSecond;
  for (size_t i = 1; i < parts.size() && !parts[i - 1].poses.empty(); ++i) {
    const Nanoseconds back = parts[i - 1].poses.back().time - parts[i].poses.front().time;
    const Nanoseconds shift = (back / kRound + 1) * kRound;
    for (TimedPose& each : parts[i].poses) each.time += shift;
    warnings.push_back(fmt::format(
        "The clock starts again. To tell run {} from the one before, {} s are added to its times.",
        i + 1, shift / kSecond));
  }
}

}  // namespace

CameraPath read_path_table(const std::filesystem::path& file, Warnings& warnings) {
  const Table table(file, true);
  const std::vector<Table::Row>& rows = table.rows();
  const auto first = std::ranges::find_if(rows, [&](const Table::Row& row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row.cells.size(); ++i) numbers += table.is_number(row, i);
    return !row.is_remark && numbers >= 2 && 2 * numbers >= row.cells.size();
  });
  if (first == rows.end()) return {};
  std::optional<PathColumns> headed;
  for (auto row = first; row != rows.begin() && !headed; --row)
    headed = columns_headed(row[-1], *row, first->cells.size());
  if (!headed && first != rows.begin())
    question_headings(table, first[-1], first->cells.size(), warnings);
  const Rows data(first, rows.end());
  PathColumns columns = headed ? *headed : columns_by_count(table, data);
  if (columns.time && columns.tick == kSecond && !columns.counts_frames)
    columns.tick = guess_tick(table.numbers(data, *columns.time), warnings);

  if (columns.metres != Vec3::Ones())
    warnings.push_back(
        fmt::format("The positions are in {}. The capture's frame has them in metres.",
                    name_of_unit(columns.metres.x())));

  CameraPath path{{file},
                  columns.format,
                  {{}},
                  columns.time && !columns.counts_frames,
                  columns.matrix || columns.quaternion[3]};
  Nanoseconds last = -kSecond;
  bool only_counts = true;
  size_t untracked = 0;
  for (auto row = first; row != rows.end(); ++row) {
    if (row->is_remark) continue;
    if (row->cells.size() < first->cells.size() && row + 1 == rows.end()) {
      warnings.push_back(fmt::format("Line {}, the last, is cut off and left out.", row->line));
      break;
    }
    if (headed && row->cells.size() > headed->headings) {
      table.fail(*row, "the row has more cells than there are headings",
                 "Give each column a heading, and use decimal points if commas part the cells");
    }
    Nanoseconds time =
        columns.time ? table.time(*row, *columns.time, columns.tick) : last + kSecond;
    if (columns.nanoseconds) time += table.time(*row, *columns.nanoseconds, 1);
    if (lacks_position(*row, columns)) {
      ++untracked;
      last = columns.time ? last : time;
      continue;
    }
    // A clock that starts again is a second run in the same file.
    if (row != first && time < last - 5 * kSecond) path.parts.emplace_back();
    only_counts &= row == first || time == last + kSecond;
    path.parts.back().poses.push_back({last = time, pose_in(table, *row, columns)});
  }
  if (const Trajectory& poses = path.parts[0].poses;
      poses.size() > 2 && poses.front().time == poses.back().time && path.parts.size() == 1)
    table.fail(*first, "all rows have the same time",
               "Save the times with all their digits, or leave that column out");
  path.has_clock &= !only_counts;
  if (untracked > 0)
    warnings.push_back(
        fmt::format("{} rows have `nan` for a position, and are left out.", untracked));
  part_clocks(path.parts, warnings);
  return path;
}

}  // namespace onplan
