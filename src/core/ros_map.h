// The map format of ROS's map_server and Nav2: a YAML file beside a picture.
#pragma once

#include <filesystem>

#include "core/feedback.h"
#include "core/grid.h"
#include "core/output_folder.h"

namespace onplan {

struct RosMap {
  OccupancyMap map;
  std::filesystem::path picture;
};

RosMap read_ros_map(const std::filesystem::path& file, Warnings& warnings);

/// Adds `NAME.yaml` and `NAME.pgm`, with thresholds under which they reload the same. A `remark`
/// becomes a comment in the picture.
void write_ros_map(const OccupancyMap& map, OutputFolder& folder, const std::string& name = "map",
                   std::string_view remark = "");

inline constexpr std::string_view kTidiedMark = "Redrawn by onplan tidy; not for measuring";

/// Whether the file has that remark near its start.
bool is_tidied(const std::filesystem::path& file);

}  // namespace onplan
