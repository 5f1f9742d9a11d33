#include "place/snap.h"

#include <algorithm>

#include "core/parallel.h"
#include "place/path/path_placements.h"

namespace onplan {
namespace {

// The layout with each of two opposite ends left where it is, or pushed one of six ways. Walls
// that are seen pull from farther than those beside a path, so fewer starts do for them.
std::vector<Candidate> starts_round(const Evidence& evidence, const Marks& marks,
                                    const Layout& layout, double reach, bool free_scale) {
  constexpr int kWays = 6;
  const Similarity2 whole = plan_from_capture(marks, layout, free_scale);
  const Similarity2 side{.mirror = whole.mirror};
  Box2 bounds;
  for (const Mark& mark : marks.all) bounds.extend(mark.in_capture);
  const auto push = [&](int way) -> Vec2 {
    return (way == kWays ? 0 : reach) * unit_vector(2 * kPi * way / kWays);
  };
  std::vector<Candidate> starts;
  for (int first = 0; first <= kWays; ++first) {
    for (int second = 0; second <= kWays; ++second) {
      if (!evidence.walk && first != second && !(push(first) + push(second)).isZero(1e-6)) continue;
      Similarity2 start = fit_similarity(std::array{side * bounds.min(), side * bounds.max()},
                                         std::array<Vec2, 2>{whole * bounds.min() + push(first),
                                                             whole * bounds.max() + push(second)},
                                         free_scale);
      start.mirror = whole.mirror;
      starts.push_back({layout.storey, start, 0, reach / 2});
    }
  }
  return starts;
}

std::vector<Refined> refine_each(const Plan& plan, const Evidence& evidence,
                                 std::vector<Candidate> starts, const PlaceOptions& options) {
  const bool turned_over = starts.front().plan_from_capture.mirror;
  const std::optional<Evidence> turned =
      turned_over ? std::optional(mirrored(evidence)) : std::nullopt;
  std::vector<Refined> all(starts.size());
  parallel_for(all.size(), [&](size_t i) {
    starts[i].plan_from_capture.mirror = false;
    all[i] = refine(plan, turned ? *turned : evidence, starts[i], options);
    all[i].placement.turned_over = turned_over;
  });
  return all;
}

}  // namespace

Refined snap(const Plan& plan, const Evidence& evidence, const Marks& marks, const Layout& layout,
             PlaceOptions options) {
  const bool free_scale = options.free_scale || evidence.walk;
  const double reach = std::max(0.6, 0.025 * bounds_of(layout.points).diagonal().norm());
  const Placement laid = placement_of(evidence, marks, layout, free_scale);
  // A tie holds until the hand pulls away from it.
  std::erase_if(options.pins, [&](const Pin& pin) {
    const auto [point, piece] = evidence.position_at(pin.time);
    const Vec2 on_plan = laid.plan_from_piece(piece) * (evidence.poses[piece].inverse() * point);
    return (on_plan - pin.on_plan).norm() > reach / 2;
  });
  const std::vector<Candidate> starts = starts_round(evidence, marks, layout, reach, free_scale);
  const std::vector<Refined> all = evidence.walk ? thread_each(plan, evidence, starts, options)
                                                 : refine_each(plan, evidence, starts, options);
  return std::ranges::max(all, {}, [&](const Refined& refined) {
    return refined.merit - square(distance_between(evidence, laid, refined.placement) / reach);
  });
}

Refined settle(const Plan& plan, const Evidence& evidence, const Marks& marks, const Layout& layout,
               const PlaceOptions& options) {
  const Similarity2 whole = plan_from_capture(marks, layout, options.free_scale || evidence.walk);
  if (!evidence.walk)
    return refine_each(plan, evidence, {{layout.storey, whole, 0, 2 * options.cell}}, options)[0];
  Refined laid = snap(plan, evidence, marks, layout, options);
  const Placement snapped = std::move(laid.placement);
  laid.placement = placement_of(evidence, marks, layout, true);
  laid.fit.walked *= laid.placement.scale / snapped.scale;
  laid.spread = std::hypot(laid.spread, distance_between(evidence, laid.placement, snapped));
  laid.bend =
      distance_between(evidence, laid.placement, rigid_placement(evidence, layout.storey, whole));
  return laid;
}

}  // namespace onplan
