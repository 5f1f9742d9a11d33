// A lidar map in a file, to be surveyed or extended later. docs/formats.md gives the layout.
#pragma once

#include <filesystem>
#include <string>

#include "slam/lidar/lidar_map.h"

namespace onplan {

std::string encode_saved_map(const LidarMap& map);

LidarMap read_saved_map(const std::filesystem::path& file, const LidarOptions& options);

}  // namespace onplan
