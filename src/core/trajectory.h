// Poses in time, and the TUM format: `time x y z qx qy qz qw` a line.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/geometry.h"
#include "core/table.h"
#include "core/time.h"

namespace onplan {

struct TimedPose {
  Nanoseconds time = 0;
  Rigid3 pose = Rigid3::Identity();
};

using Trajectory = std::vector<TimedPose>;

/// The rows of a table of eight numbers, after any title and header rows.
std::vector<Table::Row> eight_number_rows(const Table& table, const std::string& layout);

/// In order of time.
Trajectory read_tum(const std::filesystem::path& file);

/// In order of time, whatever the order given.
std::string format_tum(Trajectory trajectory);

}  // namespace onplan
