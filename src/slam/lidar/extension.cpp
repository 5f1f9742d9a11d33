#include <algorithm>
#include <numeric>

#include "slam/lidar/loop_closer.h"
#include "slam/lidar/mapper.h"
#include "slam/lidar/recognition.h"

namespace onplan {
namespace {

struct Sighting {
  int submap = 0;  // Of the addition.
  Rigid2 map_from_addition;
};

std::vector<int> indices(int first, int end) {
  std::vector<int> all(end - first);
  std::iota(all.begin(), all.end(), first);
  return all;
}

// Looks for stretches from all along the addition, of which only some may lie in the map.
std::vector<Sighting> find_sightings(const LidarMap& map, const LidarMap& addition,
                                     const LidarOptions& options) {
  constexpr int kStretchSubmaps = 4;
  constexpr int kMostStretches = 40;
  const Stretch whole(map, indices(0, static_cast<int>(map.submaps.size())), options);
  const int count = static_cast<int>(addition.submaps.size());
  const Doubt anywhere{.metres = std::numeric_limits<double>::infinity(), .angle = kPi};
  std::vector<Sighting> sightings;
  for (int first = 0; first < count;
       first += std::max(kStretchSubmaps / 2, count / kMostStretches)) {
    const std::vector<int> submaps = indices(first, std::min(first + kStretchSubmaps, count));
    if (const auto pose = recognise(whole, {addition, submaps, options}, anywhere, options)) {
      sightings.push_back({submaps[submaps.size() / 2], *pose});
    }
  }
  return sightings;
}

// The sighting that most others bear out, if they are a clear majority.
std::optional<Sighting> agreed_sighting(const std::vector<Sighting>& sightings,
                                        const LidarMap& addition, const LidarOptions& options) {
  const auto support = [&](const Sighting& sighting) {
    return std::ranges::count_if(sightings, [&](const Sighting& other) {
      const Vec2& place = addition.poses[other.submap].translation();
      const double apart = (place - addition.poses[sighting.submap].translation()).norm();
      return (sighting.map_from_addition * place - other.map_from_addition * place).norm() <
             0.5 + 2 * options.drift * apart;
    });
  };
  const auto best = std::ranges::max_element(sightings, {}, support);
  if (best == sightings.end() || 3 * support(*best) < 2 * std::ssize(sightings))
    return std::nullopt;
  return *best;
}

}  // namespace

bool extend_map(LidarMap& map, LidarMap addition, const LidarOptions& options) {
  const std::optional<Sighting> sighting =
      agreed_sighting(find_sightings(map, addition, options), addition, options);
  if (!sighting) return false;

  const int old_count = static_cast<int>(map.submaps.size());
  const size_t old_ties = map.ties.size();
  for (Submap& submap : addition.submaps) map.submaps.push_back(std::move(submap));
  for (const Rigid2& pose : addition.poses) map.poses.push_back(sighting->map_from_addition * pose);

  const int anchor = old_count + sighting->submap;
  LoopCloser closer(map, options);
  for (int i = 0; i < old_count; ++i) {
    const double apart = (map.poses[i].translation() - map.poses[anchor].translation()).norm();
    if (apart < 2 * options.loop_reach) closer.tie(i, anchor, map.poses[anchor]);
  }
  if (map.ties.size() == old_ties) {
    map.submaps.resize(old_count);
    map.poses.resize(old_count);
    return false;
  }
  for (Tie tie : addition.ties) {
    tie.from += old_count;
    tie.to += old_count;
    map.ties.push_back(tie);
  }
  map.path = std::move(addition.path);
  for (PathPose& scan : map.path) scan.piece += old_count;

  for (int i = anchor + 1; i < std::ssize(map.submaps); ++i) closer.close_loops(i, old_count);
  for (int i = anchor - 1; i >= old_count; --i) closer.close_loops(i, old_count);
  relax(map.poses, map.ties);
  return true;
}

}  // namespace onplan
