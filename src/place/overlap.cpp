#include "place/overlap.h"

#include <algorithm>

#include "place/ranking.h"

namespace onplan {
namespace {

// What the map does not show is not outside: the addition is meant to go there. So one cell of
// floor covers all.
Plan plan_from(const Evidence& evidence) {
  constexpr double kEverywhere = 1e5;  // Metres.
  Plan plan;
  Storey& storey = plan.storeys.emplace_back();
  storey.ground.grid = Grid<Ground>(1, 1, Ground::kFloor);
  storey.ground.frame = {kEverywhere, Rigid2(-kEverywhere / 2, -kEverywhere / 2, 0)};
  storey.faces = SurfaceMap(evidence.surface());
  return plan;
}

LidarMap part_of(const LidarMap& map, int first, int end, const LidarOptions& options) {
  LidarMap part{.poses = {map.poses.begin() + first, map.poses.begin() + end}};
  for (int i = first; i < end; ++i) part.submaps.emplace_back(map.submaps[i].sweeps, options);
  for (Tie tie : map.ties) {
    if (std::min(tie.from, tie.to) < first || std::max(tie.from, tie.to) >= end) continue;
    tie.from -= first;
    tie.to -= first;
    part.ties.push_back(tie);
  }
  return part;
}

std::optional<Overlap> locate_part(const Plan& plan, const LidarMap& addition, int first, int end,
                                   const LidarOptions& options) {
  const Evidence evidence = evidence_of(part_of(addition, first, end, options), options);
  if (evidence.surface().empty()) return std::nullopt;
  const Ranking ranking = rank_placements(plan, evidence, {});
  if (ranking.status() != Status::kLocated) return std::nullopt;
  const std::vector<Rigid2>& poses = ranking.placements.front().refined.placement.poses;
  const auto points_on_map = [&](const Rigid2& pose) {
    return std::ranges::count_if(addition.submaps[first + (&pose - poses.data())].surface.points(),
                                 [&](const SurfacePoint& point) {
                                   return plan.storeys.front().faces.nearest(
                                              pose * point, 2 * options.tolerance) != nullptr;
                                 });
  };
  const auto best = std::ranges::max_element(poses, {}, points_on_map);
  const int submap = first + static_cast<int>(best - poses.begin());
  return Overlap{submap, *best * addition.poses[submap].inverse()};
}

// A part may have been taken in rooms that the map lacks, and look like rooms that it has. Then the
// rest of the recording sees through the map's walls.
bool sees_through_walls(const Plan& plan, const Evidence& whole, const Overlap& overlap) {
  constexpr double kMostCrossed = 0.2;  // Of the surface that agrees: things moved since.
  const PlaceOptions options;
  const Candidate start{.plan_from_capture = {overlap.map_from_addition}, .cell = options.cell};
  const Fit fit = refine(plan, whole, start, options).fit;
  return fit.crossed > kMostCrossed * fit.supported;
}

}  // namespace

std::optional<Overlap> find_overlap(const LidarMap& map, const LidarMap& addition,
                                    const LidarOptions& options) {
  constexpr int kFewestSubmaps = 6;  // Some fifteen metres of walk.
  constexpr int kMostParts = 16;
  const Plan plan = plan_from(evidence_of(map, options));
  if (plan.storeys.front().faces.points().empty()) return std::nullopt;

  // Only some of the addition may lie in the map, so ever shorter parts are tried.
  const int count = static_cast<int>(addition.submaps.size());
  std::vector<Overlap> found;
  for (int parts = 1; found.empty() && parts <= kMostParts; parts *= 2) {
    if (parts > 1 && count / parts < kFewestSubmaps) break;
    for (int half = 0; half + 2 <= 2 * parts; ++half) {
      const auto overlap = locate_part(plan, addition, half * count / (2 * parts),
                                       (half + 2) * count / (2 * parts), options);
      if (overlap) found.push_back(*overlap);
    }
  }
  const auto agrees = [&](const Overlap& other) {
    const Vec2& place = addition.poses[other.submap].translation();
    const double apart = (place - addition.poses[found.front().submap].translation()).norm();
    return (found.front().map_from_addition * place - other.map_from_addition * place).norm() <
           0.5 + 2 * options.drift * apart;
  };
  if (found.empty() || !std::ranges::all_of(found, agrees)) return std::nullopt;
  if (sees_through_walls(plan, evidence_of(addition, options), found.front())) return std::nullopt;
  return found.front();
}

}  // namespace onplan
