// Paths as tables: TUM, EuRoC, KITTI, and whatever has headings.
#include <fmt/core.h>

#include <algorithm>

#include "capture/path/camera_path.h"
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
  std::array<Column, 4> quaternion;  // x, y, z, w.
  Column matrix;                     // The first of three rows of four.
  size_t headings = 0;
};

// "p_RS_R_x [m]" is {"p", "rs", "r", "x", "m"}.
std::vector<std::string> words_of_heading(const std::string& heading) {
  std::string text = lower_case(heading);
  std::ranges::replace_if(
      text, [](unsigned char c) { return std::isalpha(c) == 0; }, ' ');
  const std::vector<std::string_view> words = split_words(text);
  return {words.begin(), words.end()};
}

void take_heading(const std::string& heading, size_t column, PathColumns& columns) {
  const std::vector<std::string> words = words_of_heading(heading);
  const auto has = [&](std::initializer_list<std::string> any) {
    return std::ranges::find_first_of(words, any) != words.end();
  };
  const auto take = [&](Column& slot) { slot = slot.value_or(column); };
  if (has({"nanosec", "nsec", "nsecs"}) && columns.time) return take(columns.nanoseconds);
  const bool is_time = has({"t", "time", "timestamp", "stamp", "ts", "seconds", "sec", "secs"}) &&
                       !has({"x", "y", "z"});
  if ((is_time && (!columns.time || columns.counts_frames)) ||
      (has({"frame", "index"}) && !has({"id"}) && !columns.time)) {
    columns.time = column;
    columns.counts_frames = !is_time;
    columns.tick = has({"ns"}) ? 1 : has({"us"}) ? 1000 : has({"ms"}) ? 1'000'000 : kSecond;
    return;
  }
  const bool is_turn = has({"q", "quat", "quaternion", "orientation", "rotation", "rot"});
  if (has({"euler", "angle", "angular", "vel", "velocity", "acc", "accel", "gyro"})) return;
  for (size_t i = 0; i < 4; ++i) {
    const std::string axis(1, "xyzw"[i]);
    if (has({"q" + axis}) || (is_turn && has({axis}))) return take(columns.quaternion.at(i));
    if (i < 3 && (has({axis, "t" + axis, "p" + axis}) || axis_headed(heading) == i))
      return take(columns.position.at(i));
  }
}

std::optional<PathColumns> columns_headed(const Table::Row& row, size_t width) {
  // In a file parted by blanks, the '#' and any units are cells too.
  std::vector<std::string> headings = row.cells;
  std::erase_if(headings, [](const std::string& cell) {
    return cell == "#" || cell.starts_with('[') || cell.starts_with('(');
  });
  PathColumns columns{.headings = headings.size()};
  for (size_t i = 0; i < headings.size(); ++i) take_heading(headings[i], i, columns);
  if (!columns.position[0] || !columns.position[1] || (row.is_remark && headings.size() != width))
    return std::nullopt;
  return columns;
}

using Rows = std::span<const Table::Row>;

// The changes of a column from row to row, in ascending order.
std::vector<double> steps_in(const Table& table, Rows rows, size_t column) {
  std::vector<double> steps{0};
  for (size_t i = 1; i < rows.size(); ++i) {
    if (table.is_number(rows[i - 1], column) && table.is_number(rows[i], column))
      steps.push_back(table.number(rows[i], column) - table.number(rows[i - 1], column));
  }
  std::ranges::sort(steps);
  return steps;
}

// A clock that does not count from 1970 shows its unit only by how fast it runs.
Nanoseconds tick_of(const Table& table, Rows rows, size_t column, Warnings& warnings) {
  constexpr double kLeastStep = 2000;  // Units: 500 poses a second.
  const std::vector<double> steps = steps_in(table, rows, column);
  const double step = steps[steps.size() / 2];
  const double first = table.number(rows.front(), column);
  const auto is_date_in = [&](double unit) { return first > 9e8 * unit && first < 4.1e9 * unit; };
  const bool is_fast = step >= 1000 * kLeastStep;
  if (step < kLeastStep || is_date_in(1e9) || (!is_fast && is_date_in(1e6))) return kSecond;
  warnings.push_back(fmt::format(
      "The times are taken as {}seconds. A heading such as `time [us]` sets their unit.",
      is_fast ? "nano" : "micro"));
  return is_fast ? 1 : 1000;
}

PathColumns columns_by_count(const Table& table, Rows rows) {
  const Table::Row& row = rows.front();
  switch (row.cells.size()) {
    case 2:
      return {.position = {0, 1}};
    case 3:
      if (const std::vector<double> steps = steps_in(table, rows, 0); steps[steps.size() / 20] < 0)
        return {.position = {0, 1, 2}};
      return {.time = 0, .position = {1, 2}};
    case 4:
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
  for (int i = 0; i < 3; ++i) pose.translation()[i] = at(columns.position.at(i));
  return pose;
}

Nanoseconds time_in(const Table& table, const Table::Row& row, size_t column, Nanoseconds tick) {
  constexpr double kSurelySince1970 = 4.1e9;  // Then the size tells the unit.
  const double value = table.number(row, column);
  return tick == kSecond || value > kSurelySince1970 * kSecond / static_cast<double>(tick) / 1000
             ? table.time(row, column)
             : std::llround(value * static_cast<double>(tick));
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
  for (auto row = first; row != rows.begin() && !headed;)
    headed = columns_headed(*--row, first->cells.size());
  const Rows data(first, rows.end());
  PathColumns columns = headed ? *headed : columns_by_count(table, data);
  if (columns.time && columns.tick == kSecond && !columns.counts_frames)
    columns.tick = tick_of(table, data, *columns.time, warnings);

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
        columns.time ? time_in(table, *row, *columns.time, columns.tick) : last + kSecond;
    if (columns.nanoseconds) time += time_in(table, *row, *columns.nanoseconds, 1);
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
  path.has_clock &= !only_counts;
  if (untracked > 0)
    warnings.push_back(
        fmt::format("{} rows have `nan` for a position, and are left out.", untracked));
  part_clocks(path.parts, warnings);
  return path;
}

}  // namespace onplan
