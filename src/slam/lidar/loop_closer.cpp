#include "slam/lidar/loop_closer.h"

#include <algorithm>
#include <queue>
#include <utility>

#include "match/align.h"
#include "slam/lidar/recognition.h"

namespace onplan {
namespace {

// Metres of error that alignment overcomes with no search.
constexpr double kAlignmentReach = 0.4;

}  // namespace

// Drift grows with this distance, however near two submaps seem to be.
std::vector<double> LoopCloser::distances_along_ties(int submap) const {
  constexpr double kLeastPerTie = 1;  // Turning on the spot drifts too.
  std::vector<std::vector<int>> neighbours(map_.submaps.size());
  for (const Tie& tie : map_.ties) {
    neighbours[tie.from].push_back(tie.to);
    neighbours[tie.to].push_back(tie.from);
  }
  std::vector<double> distances(neighbours.size(), std::numeric_limits<double>::infinity());
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  for (open.emplace(0, submap); !open.empty();) {
    const auto [distance, node] = open.top();
    open.pop();
    if (distance >= distances[node]) continue;
    distances[node] = distance;
    for (const int next : neighbours[node]) {
      open.emplace(distance + std::max(distance_between(node, next), kLeastPerTie), next);
    }
  }
  return distances;
}

double LoopCloser::distance_between(int a, int b) const {
  return (map_.poses[a].translation() - map_.poses[b].translation()).norm();
}

bool LoopCloser::tie(int from, int to, const Rigid2& map_from_to) {
  constexpr double kFewestMatched = 40;
  constexpr double kLeastOverlap = 0.25;
  // Neighbouring points share their errors: however many match, they count as about this many.
  constexpr double kIndependentPoints = 40;
  const SurfaceMap& target = map_.submaps[from].surface;
  const Surface& source = map_.submaps[to].surface.points();
  const Rigid2 guess = map_.poses[from].inverse() * map_from_to;
  const auto [found, terms] = align(
      target, source, {guess},
      {.finest = {options_.tolerance}, .reach = kAlignmentReach / 2, .prior = Mat3::Identity()});
  const auto smaller = static_cast<double>(std::min(source.size(), target.points().size()));
  if (terms.matched < std::max(kFewestMatched, kLeastOverlap * smaller) ||
      (found.rigid.translation() - guess.translation()).norm() > kAlignmentReach) {
    return false;
  }
  const double share = std::sqrt(kIndependentPoints / terms.matched);
  map_.ties.push_back(
      {from, to, found.rigid, share * terms.rigid_hessian() / square(options_.tolerance), true});
  return true;
}

void LoopCloser::close_long_loop(int submap, int end) {
  constexpr double kStretchLength = 8;         // Metres to either side.
  constexpr double kLargestUnconfirmed = 0.7;  // Metres.
  const std::optional<Rigid2> proposed = std::exchange(proposed_, std::nullopt);
  const std::vector<double> along = distances_along_ties(submap);
  int partner = -1;
  double least = options_.loop_reach;
  for (int i = 0; i < end; ++i) {
    const double drift = options_.drift * along[i];
    const double gap = distance_between(submap, i) - drift;
    const bool is_loop = drift > kAlignmentReach && along[i] > 2 * distance_between(submap, i);
    if (is_loop && gap < least && std::isfinite(drift) &&
        !map_.submaps[i].surface.points().empty()) {
      std::tie(partner, least) = std::pair(i, gap);
    }
  }
  if (partner < 0) return;

  const Doubt doubt{map_.poses[submap].translation(), 0.5 + options_.drift * along[partner],
                    radians(3) + options_.heading_drift * along[partner]};
  const std::vector<double> from_partner = distances_along_ties(partner);
  std::vector<int> known;
  std::vector<int> seen;
  for (int i = 0; i < std::ssize(map_.submaps); ++i) {
    if (i < end && from_partner[i] < std::min(kStretchLength + doubt.metres, along[i]))
      known.push_back(i);
    if (std::abs(i - submap) <= 2 && along[i] < kStretchLength) seen.push_back(i);
  }
  const std::optional<Rigid2> correction =
      recognise({map_, known, options_}, {map_, seen, options_}, doubt, options_);
  if (!correction) return;
  const Rigid2 corrected = *correction * map_.poses[submap];
  const bool confirmed =
      proposed && (*proposed * doubt.pivot - corrected.translation()).norm() < kAlignmentReach;
  if (!confirmed && (corrected.translation() - doubt.pivot).norm() > kLargestUnconfirmed) {
    proposed_ = correction;
    return;
  }

  std::ranges::stable_sort(known, {}, [&](int i) {
    return (map_.poses[i].translation() - corrected.translation()).norm();
  });
  known.resize(std::min(known.size(), options_.most_loops));
  if (!std::ranges::any_of(known, [&](int i) { return tie(i, submap, corrected); })) return;
  // The new tie is far from met, so at first it would give way like a wrong one.
  map_.ties.back().doubtful = false;
  relax(map_.poses, map_.ties);
  map_.ties.back().doubtful = true;
}

size_t LoopCloser::close_loops(int submap, int end) {
  constexpr double kSameSpot = 1.5;  // Metres.
  constexpr double kStrainWorthRelaxing = 10;
  close_long_loop(submap, end);

  const std::vector<double> along = distances_along_ties(submap);
  std::vector<int> near;
  for (int i = 0; i < end; ++i) {
    if (distance_between(submap, i) < options_.loop_reach && std::abs(i - submap) > 1 &&
        options_.drift * along[i] <= kAlignmentReach && !map_.submaps[i].surface.points().empty()) {
      near.push_back(i);
    }
  }
  std::ranges::stable_sort(near, {}, [&](int i) { return distance_between(submap, i); });
  std::vector<int> tied;
  bool strained = false;
  for (const int i : near) {
    if (tied.size() == options_.most_loops) break;
    const auto same_pass = [&](int other) { return std::abs(other - i) <= 1; };
    if (std::ranges::any_of(tied, same_pass) || !tie(i, submap, map_.poses[submap])) continue;
    tied.push_back(i);
    strained |= strain_of(map_.ties.back(), map_.poses) > kStrainWorthRelaxing;
  }
  if (strained) relax(map_.poses, map_.ties);
  if (tied.size() < options_.most_loops) return 0;
  return std::ranges::count_if(near,
                               [&](int i) { return distance_between(submap, i) < kSameSpot; });
}

}  // namespace onplan
