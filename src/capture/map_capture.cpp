#include "capture/map_capture.h"

#include <algorithm>

#include "core/file_kind.h"
#include "core/morphology.h"
#include "core/ros_map.h"
#include "core/tones.h"
#include "onplan/error.h"

namespace onplan {

MapCapture read_map_capture(const std::filesystem::path& file, std::optional<double> resolution,
                            Warnings& warnings) {
  MapCapture capture{.files = {file}};
  if (identify(file) == FileKind::kRosMap) {
    RosMap ros = read_ros_map(file, warnings);
    capture.map = std::move(ros.map);
    capture.files.push_back(ros.picture);
  } else {
    capture.map.grid = read_bare_picture(file, warnings);
    capture.metric = resolution.has_value();
  }
  capture.map.frame.resolution = resolution.value_or(capture.map.frame.resolution);

  std::vector<Occupancy>& cells = capture.map.grid.cells();
  if (std::ranges::count(cells, Occupancy::kOccupied) == 0) {
    throw InputError(file, "", "the map shows no obstacles",
                     "Give a map with dark walls; in a ROS map, check `negate` and the thresholds");
  }
  // A map in black and white does not tell the unseen from the free.
  if (std::ranges::count(cells, Occupancy::kUnknown) < std::ssize(cells) / 100) {
    const Mask air = open_air(mask_of(capture.map.grid, Occupancy::kOccupied));
    for (size_t i = 0; i < cells.size(); ++i) {
      if (air.cells()[i] != 0) cells[i] = Occupancy::kUnknown;
    }
  }
  return capture;
}

}  // namespace onplan
