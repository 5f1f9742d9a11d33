// A finished point cloud as a capture: PLY, PCD, LAS or XYZ.
#pragma once

#include <filesystem>
#include <optional>

#include "capture/cloud_scan.h"
#include "core/feedback.h"

namespace onplan {

struct PointCloud {
  /// Metres. The points within a cube of this size are averaged, so memory follows the area.
  static constexpr double kSpacing = 0.04;

  std::filesystem::path file;
  std::string format;
  size_t points_in_file = 0;
  Vec3 origin{0, 0, 0};
  Vec3 units{1, 1, 1};         ///< Metres in one of the file's units, along each axis.
  std::vector<Point3> points;  ///< In metres from the origin, which is in the file's units.
};

/// `unit`, in metres, overrides the file's; a file that states none is taken to be in metres.
PointCloud read_point_cloud(const std::filesystem::path& file, std::optional<double> unit,
                            Warnings& warnings);

/// Of all but the farthest points, which are often stray.
Vec3 size_of(const PointCloud& cloud);

}  // namespace onplan
