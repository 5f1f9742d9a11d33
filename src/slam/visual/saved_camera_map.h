// A camera's map in a file, to be surveyed, extended or localized in. docs/formats.md gives the
// layout.
#pragma once

#include "slam/visual/camera_map.h"

namespace onplan::visual {

std::string encode_camera_map(const CameraMap& map);

/// Whether a saved map is a camera's, and not a lidar's.
bool is_camera_map(const std::filesystem::path& file);

CameraMap read_camera_map(const std::filesystem::path& file);

}  // namespace onplan::visual
