#include "slam/cloud/levelling.h"

#include <algorithm>

namespace onplan {
namespace {

std::vector<PathScan*> keyframes_of(std::span<PathScan> path) {
  std::vector<PathScan*> keyframes;
  for (PathScan& scan : path) {
    if (scan.is_keyframe) keyframes.push_back(&scan);
  }
  return keyframes;
}

template <typename T>
std::span<const T> around(const std::vector<T>& all, size_t index, size_t reach) {
  const size_t first = index - std::min(index, reach);
  return std::span(all).subspan(first, std::min(all.size(), index + reach + 1) - first);
}

std::vector<Facet> facets_of(std::span<PathScan* const> keyframes) {
  std::vector<Facet> all;
  for (const PathScan* scan : keyframes)
    all.insert(all.end(), scan->facets.begin(), scan->facets.end());
  return all;
}

// The heights of level surfaces near the lidar that face up (1) or down (-1).
std::vector<double> heights_facing(const PathScan& scan, double way) {
  constexpr double kNearby = 10;  // Metres.
  std::vector<double> heights;
  for (const auto& [centre, normal] : scan.facets) {
    if (way * normal.z() > 0.98 && (centre - scan.motion.end.translation()).norm() < kNearby)
      heights.push_back(centre.z());
  }
  return heights;
}

// Tables are higher than the floor, and what is seen down a stairwell is less than it.
std::optional<double> floor_under(std::span<PathScan* const> keyframes) {
  std::vector<double> heights;
  for (const PathScan* scan : keyframes)
    std::ranges::copy(heights_facing(*scan, 1), std::back_inserter(heights));
  const std::vector<Stratum> strata = find_strata(heights, 8);
  for (const Stratum& stratum : strata) {
    if (3 * stratum.count > std::ranges::max(strata, {}, &Stratum::count).count)
      return stratum.height;
  }
  return std::nullopt;
}

// The floors that were walked on for a while, which leaves out the landings of stairs.
std::vector<FloorLevel> floors_among(const std::vector<double>& heights) {
  constexpr double kLowestStorey = 2.1;  // Metres.
  constexpr int kFewestKeyframes = 20;
  std::vector<Stratum> strata = find_strata(heights, 1);
  std::ranges::stable_sort(strata, std::greater(), &Stratum::count);
  std::vector<FloorLevel> levels;
  for (const Stratum& stratum : strata) {
    const auto is_near = [&](const FloorLevel& level) {
      return std::abs(level.floor - stratum.height) < kLowestStorey;
    };
    if (levels.empty() ||
        (stratum.count >= kFewestKeyframes && std::ranges::none_of(levels, is_near)))
      levels.push_back({stratum.height});
  }
  std::ranges::sort(levels, {}, &FloorLevel::floor);
  return levels;
}

double headroom_of(std::span<PathScan* const> keyframes, size_t level) {
  constexpr double kLeastHeadroom = 2.2;  // Metres: more than the head of a door.
  constexpr double kMostHeadroom = 6;
  std::vector<double> heights;
  for (const PathScan* scan : keyframes) {
    for (const double height : heights_facing(*scan, -1)) {
      if (scan->level == level && height - scan->floor > kLeastHeadroom)
        heights.push_back(height - scan->floor);
    }
  }
  const std::vector<Stratum> strata =
      find_strata(heights, std::max(8, static_cast<int>(heights.size() / 10)));
  return strata.empty() ? kMostHeadroom : std::min(strata.front().height, kMostHeadroom);
}

}  // namespace

void level_path(std::span<PathScan> path, const Vec3& up) {
  // Keyframes to each side: enough to average out walls that lean, too few for the tilt to drift.
  constexpr size_t kWindow = 100;
  constexpr size_t kStride = 25;
  const std::vector<PathScan*> keyframes = keyframes_of(path);
  std::vector<Vec3> ups;
  for (size_t i = 0; i < keyframes.size() + kStride; i += kStride) {
    ups.push_back(find_vertical(facets_of(around(keyframes, i, kWindow)), i == 0 ? up : ups.back(),
                                radians(i == 0 ? 20 : 2)));
  }
  const Mat3 at_start = levelling_of(ups.front());
  Vec3 last(0, 0, 0);
  Vec3 last_levelled(0, 0, 0);
  size_t passed = 0;
  for (PathScan& scan : path) {
    const double share = static_cast<double>(passed % kStride) / kStride;
    const Vec3 here = (1 - share) * ups[passed / kStride] +
                      share * ups[std::min(passed / kStride + 1, ups.size() - 1)];
    const Mat3 turn = levelling_of(at_start * here.normalized()) * at_start;
    const Rigid3 level_from_odometry =
        Eigen::Translation3d(last_levelled - turn * last) * Rigid3(turn);
    last = scan.motion.end.translation();
    last_levelled = level_from_odometry * last;
    scan.motion = {level_from_odometry * scan.motion.begin, level_from_odometry * scan.motion.end};
    scan.position_covariance = turn * scan.position_covariance * turn.transpose();
    for (Facet& facet : scan.facets)
      facet = {level_from_odometry * facet.centre, turn * facet.normal};
    passed += scan.is_keyframe;
  }
}

std::vector<FloorLevel> find_levels(std::span<PathScan> path, double clearance) {
  constexpr double kLargestStep = 0.6;  // Metres by which a floor may differ from its level.
  const std::vector<PathScan*> keyframes = keyframes_of(path);
  std::vector<std::optional<double>> floors;
  std::vector<double> seen;
  std::vector<double> guessed;
  for (size_t i = 0; i < keyframes.size(); ++i) {
    const std::optional<double> floor = floors.emplace_back(floor_under(around(keyframes, i, 4)));
    if (floor) seen.push_back(*floor);
    guessed.push_back(keyframes[i]->motion.end.translation().z() - clearance);
  }
  std::vector<FloorLevel> levels = floors_among(seen.empty() ? guessed : seen);
  std::vector<double> latest;  // The floor of each level, where it was last seen.
  latest.reserve(levels.size());
  for (const FloorLevel& level : levels) latest.push_back(level.floor);
  size_t passed = 0;
  for (PathScan& scan : path) {
    const double height = scan.motion.end.translation().z();
    for (scan.level = levels.size() - 1; scan.level > 0 && latest[scan.level] > height;)
      --scan.level;
    if (scan.is_keyframe) {
      const double floor =
          seen.empty() ? guessed[passed] : floors[passed].value_or(latest[scan.level]);
      if (std::abs(floor - levels[scan.level].floor) < kLargestStep) latest[scan.level] = floor;
      ++passed;
    }
    scan.floor = latest[scan.level];
  }
  for (size_t i = 0; i < levels.size(); ++i) {
    levels[i].headroom = headroom_of(keyframes, i);
    levels[i].was_seen = !seen.empty();
  }
  return levels;
}

}  // namespace onplan
