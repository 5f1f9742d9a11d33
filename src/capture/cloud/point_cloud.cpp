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

struct Gathered {
  size_t kept = 0;
  size_t strays = 0;  // Too far from the origin to be of the same site.
  Vec3 last_stray{0, 0, 0};
  bool all_fit_floats = true;
};

// The first point is the origin, unless one is given.
Gathered gather(const PointStream& stream, std::optional<Vec3> origin, PointCloud& cloud) {
  constexpr double kFarthest = 1e6;  // Metres: enough to notice a cloud in millimetres as such.
  struct Mean {
    Point3 point{0, 0, 0};
    float count = 0;
  };
  VoxelMap<Mean> voxels;
  Gathered gathered;
  cloud.points_in_file = 0;
  stream.read([&](const Vec3& in_file) {
    ++cloud.points_in_file;
    if (!in_file.allFinite() || in_file.isZero(0)) return;  // Both stand for "no return".
    if (!origin) origin = in_file;
    const Vec3 point = cloud.units.cwiseProduct(in_file - *origin);
    if (point.norm() > kFarthest) {
      ++gathered.strays;
      gathered.last_stray = in_file;
      return;
    }
    ++gathered.kept;
    gathered.all_fit_floats &= in_file.cast<float>().cast<double>() == in_file;
    // The first point often lies on a floor or a wall, which should not be a border of the cubes.
    Mean& mean = voxels[voxel_at(point.array() + PointCloud::kSpacing / 2, PointCloud::kSpacing)];
    mean.point += (point.cast<float>() - mean.point) / ++mean.count;
  });
  cloud.origin = origin.value_or(Vec3::Zero());
  cloud.points.resize(voxels.values().size());
  std::ranges::transform(voxels.values(), cloud.points.begin(), &Mean::point);
  return gathered;
}

// Map coordinates do not fit into 32 bits.
void check_precision(const PointCloud& cloud) {
  constexpr double kCoarsest = 0.02;  // Metres.
  const auto farthest = static_cast<float>(cloud.origin.cwiseAbs().maxCoeff());
  const double step = cloud.units.x() * (std::nextafter(farthest, INFINITY) - farthest);
  if (step <= kCoarsest) return;
  throw InputError(
      cloud.file, "",
      fmt::format("its coordinates are so large that 32-bit numbers round them to {:.2g} m", step),
      "Export it with 64-bit numbers, about a local origin, or as LAS");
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
    Gathered gathered = gather(stream, std::nullopt, cloud);
    if (gathered.strays > gathered.kept) {
      CloudInput again(file);
      gathered = gather(open_points(identify(file), again), gathered.last_stray, cloud);
    }
    if (gathered.all_fit_floats) check_precision(cloud);
    if (gathered.strays > 0)
      warnings.push_back(fmt::format("{} points lie over 1000 km from the rest, and are left out.",
                                     gathered.strays));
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
