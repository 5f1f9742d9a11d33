#include "slam/lidar/recognition.h"

#include "core/morphology.h"
#include "match/align.h"

namespace onplan {
namespace {

constexpr double kCell = 0.15;

// Walls of `a` that stand well inside space that `b` saw free.
double conflicts(const Stretch& a, const Stretch& b, const Rigid2& b_from_a) {
  const auto in_the_open = [&](const SurfacePoint& point) {
    if (!point.flat || a.occupancy.value_or(point.position, {}) == Occupancy::kFree) return false;
    const Cell cell = b.occupancy.frame.cell_at(b_from_a * point.position);
    return std::ranges::all_of(
        std::array{Cell(0, 0), Cell(1, 0), Cell(-1, 0), Cell(0, 1), Cell(0, -1)},
        [&](const Cell& step) {
          return b.occupancy.grid.value_or(cell + step, {}) == Occupancy::kFree;
        });
  };
  return static_cast<double>(std::ranges::count_if(a.surface.points(), in_the_open));
}

}  // namespace

Stretch::Stretch(const LidarMap& map, std::span<const int> submaps, const LidarOptions& options) {
  Surface all;
  std::vector<PosedSweeps> sweeps;
  for (const int i : submaps) {
    append(all, map.poses[i], map.submaps[i].surface.points());
    sweeps.push_back({map.poses[i], map.submaps[i].sweeps});
  }
  surface = SurfaceMap(fuse(all, options.fusion_radius).surface);
  occupancy = draw_occupancy(sweeps, kCell);
}

std::optional<Rigid2> recognise(const Stretch& known, const Stretch& seen, const Doubt& doubt,
                                const LidarOptions& options) {
  constexpr double kFewestMatched = 80;    // Points: some eight metres of wall.
  constexpr double kWeakestHold = 8;       // Points: a doorway or a corner.
  constexpr double kMostConflicts = 0.15;  // Of the matched: doors that moved, and people.
  constexpr double kStrongestRival = 0.8;
  constexpr double kSamePose = 0.4;  // Metres.

  const Surface& points = seen.surface.points();
  const Probes probes(points, {}, 300);
  SearchOptions window{.heading_reach = doubt.angle,
                       .rival_share = kStrongestRival,
                       .separation = 0.6,
                       .most_matches = 4};
  const double reach = doubt.metres + doubt.angle * (probes.centre() - doubt.pivot).norm();
  window.region = Box2(probes.centre().array() - reach, probes.centre().array() + reach);
  const ScoreField field =
      score_field(known.surface.points(), kCell, [](const Vec2&) { return false; });

  struct Candidate {
    Alignment alignment;
    double merit = 0;
    double conflicts = 0;
  };
  // Turning about the centre of what was seen keeps the steps of the alignment well scaled.
  const Rigid2 seen_from_centre(probes.centre(), 0);
  Surface centred;
  append(centred, seen_from_centre.inverse(), points);
  std::vector<Candidate> candidates;
  for (const Match& match : search(field, probes, window)) {
    const Alignment alignment =
        align(known.surface, centred, {match.field_from_probes * seen_from_centre},
              {.finest = {1.5 * options.tolerance}, .reach = 2 * kCell});
    const Rigid2 pose = alignment.target_from_source.rigid * seen_from_centre.inverse();
    const double count =
        (conflicts(seen, known, pose) + conflicts(known, seen, pose.inverse())) / 2;
    candidates.push_back({alignment, alignment.terms.matched - 2 * count, count});
  }
  if (candidates.empty()) return std::nullopt;
  const Candidate& best = *std::ranges::max_element(candidates, {}, &Candidate::merit);
  const Rigid2& pose = best.alignment.target_from_source.rigid;
  const MatchTerms& terms = best.alignment.terms;
  const auto is_rival = [&](const Candidate& other) {
    return other.merit > kStrongestRival * best.merit &&
           probes.distance_between(other.alignment.target_from_source.rigid, pose) > kSamePose;
  };
  if (terms.matched < kFewestMatched || weakest_hold(terms) < kWeakestHold ||
      best.conflicts > kMostConflicts * terms.matched ||
      std::ranges::any_of(candidates, is_rival)) {
    return std::nullopt;
  }
  return pose * seen_from_centre.inverse();
}

}  // namespace onplan
