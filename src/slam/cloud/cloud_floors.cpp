#include "slam/cloud/cloud_floors.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/voxels.h"

namespace onplan {
namespace {

double usual_spacing(const PointCloud& cloud) {
  constexpr double kCube = 0.6;  // Metres.
  VoxelMap<double> counts;
  for (const Point3& point : cloud.points) ++counts[voxel_at(point.cast<double>(), kCube)];
  double squares = 0;
  for (const double count : counts.values()) squares += square(count);
  return kCube / std::sqrt(squares / static_cast<double>(cloud.points.size()));
}

std::vector<Facet> facets_in(const PointCloud& cloud, double size) {
  VoxelMap<Moments> cubes;
  for (const Point3& point : cloud.points)
    cubes[voxel_at(point.cast<double>().array() + size / 2, size)].add(point.cast<double>());
  std::vector<Facet> facets;
  for (const Moments& cube : cubes.values()) {
    if (const std::optional<Facet> facet = cube.facet(size)) facets.push_back(*facet);
  }
  return facets;
}

// Of the facets that lie flat, and of those that stand.
struct Heights {
  Heights(std::span<const Facet> facets, const Vec3& up) {
    for (const auto& [centre, normal] : facets) {
      const double slope = std::abs(normal.dot(up));
      if (slope > 0.99) flat.push_back(centre.dot(up));
      if (slope < 0.15) standing.push_back(centre.dot(up));
    }
    strata = find_strata(flat, std::max(8, static_cast<int>(facets.size() / 200)));
    for (const Stratum& stratum : strata) largest = std::max(largest, stratum.count);
  }

  std::vector<double> flat;
  std::vector<double> standing;
  std::vector<Stratum> strata;
  int largest = 0;
};

std::ptrdiff_t count_between(const std::vector<double>& heights, double low, double high) {
  return std::ranges::count_if(heights,
                               [&](double height) { return height > low && height < high; });
}

// Tables, sills and boxes are nearer to the floor than to the ceiling, and so is a lone large
// plane.
bool is_upside_down(const Heights& heights) {
  const auto is_large = [&](const Stratum& stratum) { return 3 * stratum.count > heights.largest; };
  const double bottom = std::ranges::find_if(heights.strata, is_large)->height;
  const double top = std::find_if(heights.strata.rbegin(), heights.strata.rend(), is_large)->height;
  if (top - bottom < 2)
    return count_between(heights.standing, top - 2, top) >
           count_between(heights.standing, top, top + 2);
  return count_between(heights.flat, top - 1.2, top - 0.3) >
         2 * count_between(heights.flat, bottom + 0.3, bottom + 1.2) + 10;
}

// All three axes of a building are square to its planes. The vertical is that of the largest, but a
// corridor's walls are larger than its floor, so z is left only on strong evidence.
Vec3 choose_vertical(std::span<const Facet> facets, Warnings& warnings) {
  constexpr double kBenefitOfZ = 2.5;
  Vec3 best = find_vertical(facets, Vec3::UnitZ(), radians(20));
  const Heights along_z(facets, best);
  // Walls alone, seen from above, have no plane that lies flat.
  const bool is_cut_out = along_z.largest == 0 && along_z.standing.size() > facets.size() * 3 / 4;
  double to_beat = kBenefitOfZ * along_z.largest;
  const Vec3 by_z = best;
  for (const Vec3& axis : {Vec3(1, 0, 0), Vec3(0, 1, 0)}) {
    const Vec3 up = find_vertical(facets, axis, radians(20));
    const Heights heights(facets, up);
    if (is_cut_out || heights.largest <= to_beat) continue;
    to_beat = heights.largest;
    best = is_upside_down(heights) ? Vec3(-up) : up;
  }
  if (best != by_z) {
    Eigen::Index axis = 0;
    best.cwiseAbs().maxCoeff(&axis);
    warnings.push_back(
        fmt::format("The cloud's floor is not square to z; {}{} is taken to point up. --up chooses "
                    "another axis.",
                    best[axis] < 0 ? "-" : "", "xyz"[axis]));
  }
  return best;
}

// A floor has walls over it and no plane as large just above: that tells it from a ceiling.
std::vector<FloorLevel> levels_among(const Heights& heights) {
  constexpr double kLowestRoom = 2.1;  // Metres.
  constexpr double kHighestRoom = 6;
  const auto walls_over = [&](const Stratum& stratum) {
    return count_between(heights.standing, stratum.height + 0.9, stratum.height + 1.8);
  };
  std::ptrdiff_t most_walls = 1;
  for (const Stratum& stratum : heights.strata)
    most_walls = std::max(most_walls, walls_over(stratum));
  std::vector<FloorLevel> levels;
  for (const Stratum& stratum : heights.strata) {
    const auto covers = [&](const Stratum& other) {
      return other.height > stratum.height && other.height < stratum.height + 1 &&
             other.count > 0.7 * stratum.count && walls_over(other) > walls_over(stratum) / 2;
    };
    // A slab's top may be seen far less than its underside, as in an attic.
    const auto tops = [&](const Stratum& other) {
      return other.height > stratum.height + 0.1 && other.height < stratum.height + 0.6 &&
             5 * other.count > stratum.count && 8 * other.count > heights.largest;
    };
    const bool is_large = 8 * stratum.count > heights.largest;
    const double rise = levels.empty() ? kHighestRoom : stratum.height - levels.back().floor;
    if (!is_large || rise < kLowestRoom) continue;
    if (!levels.empty() && rise < levels.back().headroom) {
      levels.back().headroom = rise;
      if (std::ranges::any_of(heights.strata, tops)) continue;
    }
    if (7 * walls_over(stratum) > most_walls && std::ranges::none_of(heights.strata, covers))
      levels.push_back({stratum.height, kHighestRoom});
  }
  return levels;
}

}  // namespace

CloudFloors find_floors(const PointCloud& cloud, const std::optional<Vec3>& up,
                        Warnings& warnings) {
  constexpr size_t kEnoughFacets = 50'000;
  constexpr double kUsualRoom = 2.7;  // Metres.
  CloudFloors floors{.spacing = usual_spacing(cloud)};
  const double size = std::clamp(4 * floors.spacing, 0.3, 1.0);
  const std::vector<Facet> facets = facets_in(cloud, size);
  std::vector<Facet> sample;
  for (size_t i = 0; i < facets.size(); i += 1 + facets.size() / kEnoughFacets)
    sample.push_back(facets[i]);
  const Vec3 vertical =
      up ? find_vertical(sample, *up, radians(20)) : choose_vertical(sample, warnings);
  floors.level_from_cloud = levelling_of(vertical);
  const Heights heights(facets, vertical);
  floors.levels = levels_among(heights);
  if (floors.levels.empty() && heights.standing.size() > 20) {
    const auto [lowest, highest] = std::ranges::minmax(heights.standing);
    // A thin slice has its middle at the height of the cut.
    const double floor = std::min(lowest - size / 2, (lowest + highest) / 2 - kCloudCutHeight);
    floors.levels.push_back({floor, std::min(highest - floor, kUsualRoom), false});
    warnings.emplace_back(
        "The cloud has no floor, so heights are a guess, and missing walls cannot be told from "
        "unseen ones.");
  }
  return floors;
}

}  // namespace onplan
