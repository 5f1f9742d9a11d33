#include "capture/cloud/point_cloud.h"

#include <fmt/core.h>

#include "capture/cloud/formats.h"
#include "core/file_kind.h"
#include "core/voxels.h"
#include "onplan/error.h"

namespace onplan {
namespace {

PointStream open_points(FileKind kind, CloudInput& input) {
  if (kind == FileKind::kPly) return open_ply(input);
  if (kind == FileKind::kPcd) return open_pcd(input);
  return kind == FileKind::kLas ? open_las(input) : open_xyz(input);
}

// Returns how many points lie too far from the first to be of the same site.
size_t gather(const PointStream& stream, PointCloud& cloud) {
  constexpr double kFarthest = 1e6;  // Metres: enough to notice a cloud in millimetres as such.
  struct Mean {
    Point3 point{0, 0, 0};
    float count = 0;
  };
  VoxelMap<Mean> voxels;
  size_t strays = 0;
  stream.read([&](const Vec3& in_file) {
    ++cloud.points_in_file;
    if (!in_file.allFinite() || in_file.isZero(0)) return;  // Both stand for "no return".
    if (voxels.values().empty()) cloud.origin = in_file;
    const Vec3 point = cloud.units.cwiseProduct(in_file - cloud.origin);
    if (point.norm() > kFarthest) {
      ++strays;
      return;
    }
    // The first point often lies on a floor or a wall, which should not be a border of the cubes.
    Mean& mean = voxels[voxel_at(point.array() + PointCloud::kSpacing / 2, PointCloud::kSpacing)];
    mean.point += (point.cast<float>() - mean.point) / ++mean.count;
  });
  cloud.points.reserve(voxels.values().size());
  for (const Mean& mean : voxels.values()) cloud.points.push_back(mean.point);
  return strays;
}

}  // namespace

PointCloud read_point_cloud(const std::filesystem::path& file, std::optional<double> unit,
                            Warnings& warnings) {
  PointCloud cloud{.file = file};
  CloudInput input(file);
  try {
    const PointStream stream = open_points(identify(file), input);
    cloud.format = stream.format;
    cloud.units.setConstant(unit.value_or(stream.unit.value_or(1)));
    if (!unit && stream.height_unit) cloud.units.z() = *stream.height_unit;
    if (const size_t strays = gather(stream, cloud); strays > 0)
      warnings.push_back(
          fmt::format("{} points lie over 1000 km from the first, and are left out.", strays));
    if (stream.promised > cloud.points_in_file) {
      warnings.push_back(fmt::format("The cloud is cut off: {} of its {} points are lost.",
                                     *stream.promised - cloud.points_in_file, *stream.promised));
    }
  } catch (const Malformed& fault) {
    throw InputError(file, "", fault.what(), "Copy or export the cloud again");
  }
  if (cloud.points.empty())
    throw InputError(file, "", "the cloud has no points", "Copy or export it again");
  return cloud;
}

Vec3 size_of(const PointCloud& cloud) {
  Vec3 size;
  std::vector<float> values(cloud.points.size());
  for (const int axis : {0, 1, 2}) {
    std::ranges::transform(cloud.points, values.begin(),
                           [&](const Point3& point) { return point[axis]; });
    const auto ranked = [&](std::ptrdiff_t rank) {
      std::ranges::nth_element(values, values.begin() + rank);
      return values[rank];
    };
    const std::ptrdiff_t strays = std::ssize(values) / 500;
    size[axis] = ranked(std::ssize(values) - 1 - strays) - ranked(strays);
  }
  return size;
}

}  // namespace onplan
