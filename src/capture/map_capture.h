// A finished SLAM map as a capture: a ROS map or a bare picture.
#pragma once

#include <filesystem>
#include <optional>

#include "core/feedback.h"
#include "core/grid.h"

namespace onplan {

struct MapCapture {
  std::vector<std::filesystem::path> files;
  OccupancyMap map;
  bool metric = true;  ///< False for a picture of unknown resolution, whose unit is the pixel.
};

/// `resolution`, in metres a pixel, overrides that of a ROS map.
MapCapture read_map_capture(const std::filesystem::path& file, std::optional<double> resolution,
                            Warnings& warnings);

}  // namespace onplan
