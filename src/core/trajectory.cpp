#include "core/trajectory.h"

#include <fmt/format.h>

#include <algorithm>

#include "onplan/error.h"

namespace onplan {

std::vector<Table::Row> eight_number_rows(const Table& table, const std::string& layout) {
  std::vector<Table::Row> rows;
  for (const Table::Row& row : table.rows()) {
    const bool is_heading = rows.empty() && !table.is_number(row, 0) && !table.is_number(row, 1);
    if (is_heading) continue;
    if (row.cells.size() != 8) {
      table.fail(row, fmt::format("there are {} values, not 8", row.cells.size()),
                 "Write each line as `" + layout + "`");
    }
    rows.push_back(row);
  }
  return rows;
}

Trajectory read_tum(const std::filesystem::path& file) {
  const std::string layout = "time x y z qx qy qz qw";
  const Table table(file);
  table.require_order(layout);
  Trajectory trajectory;
  const std::vector<Table::Row> rows = eight_number_rows(table, layout);
  const Nanoseconds tick = tick_of(table.numbers(rows, 0));
  for (const Table::Row& row : rows) {
    const auto at = [&](size_t column) { return table.number(row, column); };
    const Eigen::Quaterniond rotation(at(7), at(4), at(5), at(6));
    if (std::abs(rotation.norm() - 1) > 0.02) {
      table.fail(row, "the last four values are not a unit quaternion",
                 "Write each line as `" + layout + "`");
    }
    trajectory.push_back({table.time(row, 0, tick),
                          Eigen::Translation3d(at(1), at(2), at(3)) * rotation.normalized()});
  }
  if (trajectory.empty()) {
    throw InputError(file, "", "there are no poses", "Give a file of `" + layout + "` lines");
  }
  std::ranges::stable_sort(trajectory, {}, &TimedPose::time);
  return trajectory;
}

std::string format_tum(Trajectory trajectory) {
  std::ranges::stable_sort(trajectory, {}, &TimedPose::time);
  std::string text;
  for (const auto& [time, pose] : trajectory) {
    const Vec3 position = pose.translation();
    const Eigen::Quaterniond rotation(pose.linear());
    fmt::format_to(std::back_inserter(text),
                   "{} {:.6f} {:.6f} {:.6f} {:.9f} {:.9f} {:.9f} {:.9f}\n", format_time(time),
                   position.x(), position.y(), position.z(), rotation.x(), rotation.y(),
                   rotation.z(), rotation.w());
  }
  return text;
}

}  // namespace onplan
