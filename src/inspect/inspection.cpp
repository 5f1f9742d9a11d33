#include "inspect/inspection.h"

#include <fmt/core.h>

#include "inspect/comparison.h"

namespace onplan {
namespace {

std::vector<Deviation> judge_members(const Comparison& comparison) {
  std::vector<Deviation> all;
  for (size_t i = 0; i < comparison.members.size(); ++i) all.push_back(judge_member(comparison, i));
  return all;
}

// Recognition needs the poses and the poses need recognition, so the two take turns.
Comparison compare(const Storey& storey, const Evidence& evidence, const Placement& placement,
                   const InspectOptions& options) {
  constexpr int kTurns = 3;
  Comparison all{storey,
                 evidence,
                 options,
                 doorways_of(storey),
                 {},
                 {placement},
                 {},
                 Sightings(evidence, placement),
                 OpenSpace(placed_map(evidence, placement), evidence.path.empty())};
  all.members = members_of(storey, all.doorways);
  const double grain = std::hypot(placement.scale * evidence.grain, storey.grain);
  const double least_band = std::max(0.04, 1.2 * grain);
  for (int turn = 0; turn < kTurns; ++turn) {
    const double band = std::max(least_band, 3 * all.adjustment.scatter.roughness);
    all.recognitions = recognise(all.members, storey.faces, all.sightings, all.open,
                                 {band, all.adjustment.swell, all.site.slack, all.site.resolves});
    all.adjustment = adjust(evidence, all.adjustment, all.sightings, all.members, all.recognitions,
                            {options.free_scale, grain});
    all.sightings = Sightings(evidence, all.adjustment.placement);
    if (turn != 1)
      all.open = OpenSpace(placed_map(evidence, all.adjustment.placement), evidence.path.empty());
    // What a wider search finds must not widen it again.
    if (turn < kTurns - 1) {
      all.site = {};
      all.site = site_scatter_of(judge_members(all));
    }
  }
  return all;
}

double share_of_walls_seen(const Comparison& comparison, std::span<const Deviation> of_members) {
  double length = 0;
  double seen = 0;
  for (size_t i = 0; i < of_members.size(); ++i) {
    if (!comparison.members[i].is_judged()) continue;
    length += comparison.recognitions[i].length;
    seen += comparison.recognitions[i].length * of_members[i].seen;
  }
  return seen / std::max(length, 1e-9);
}

// The walls that agree are the datum. Returns the offset of another group that is nearly as large.
std::optional<Vec2> rival_datum(std::span<const Deviation> of_members) {
  std::optional<Vec2> rival;
  std::ptrdiff_t most = 0;
  for (const Deviation& moved : of_members) {
    if (moved.condition != Condition::kMoved || !moved.offset || !moved.offset->exceeds(0.05, 4))
      continue;
    const auto count_at = [&](double offset) {
      return std::ranges::count_if(of_members, [&](const Deviation& other) {
        const double share = other.direction.dot(moved.direction);
        return other.offset && std::abs(share) > 0.9 &&
               std::abs(share * other.offset->value - offset) < 0.015 + 2 * other.offset->sigma;
      });
    };
    if (const auto count = count_at(moved.offset->value); count > most && count + 2 > count_at(0)) {
      most = count;
      rival = moved.offset->value * moved.direction;
    }
  }
  return rival;
}

std::ptrdiff_t count_faults(const Comparison& comparison) {
  const std::vector<Deviation> of_members = judge_members(comparison);
  return std::ranges::count_if(of_members, &Deviation::is_flagged) +
         std::ranges::count_if(judge_openings(comparison, of_members), &Deviation::is_flagged);
}

// Of two datums, the one under which less is wrong is taken.
Comparison compare_on_best_datum(const Storey& storey, const Evidence& evidence,
                                 const Placement& placement, const InspectOptions& options,
                                 Warnings& warnings) {
  Comparison first = compare(storey, evidence, placement, options);
  const std::optional<Vec2> rival = rival_datum(judge_members(first));
  if (!rival) return first;
  Placement shifted = first.adjustment.placement;
  for (Rigid2& pose : shifted.poses) pose = Rigid2(-*rival / shifted.scale, 0) * pose;
  Comparison second = compare(storey, evidence, shifted, options);
  const std::ptrdiff_t lead = count_faults(first) - count_faults(second);
  if (std::abs(lead) <= 1 && distance_between(evidence, first.adjustment.placement,
                                              second.adjustment.placement) > rival->norm() / 2) {
    warnings.push_back(fmt::format(
        "Two groups of walls lie {:.0f} mm wrong against each other, and the capture shows too "
        "little else to "
        "tell which is misplaced. Those marked as moved by that much may be the right ones.",
        1000 * rival->norm()));
  }
  return lead > 0 ? std::move(second) : std::move(first);
}

}  // namespace

Inspection inspect(const Storey& storey, const Evidence& evidence, const Placement& placement,
                   const InspectOptions& options, Warnings& warnings) {
  Comparison comparison = compare_on_best_datum(storey, evidence, placement, options, warnings);
  std::vector<Deviation> of_members = judge_members(comparison);
  measure_posts(comparison, of_members);
  measure_plumb(comparison, of_members);

  Inspection inspection{.placement = comparison.adjustment.placement,
                        .map = comparison.open.map(),
                        .rooms = measure_rooms(comparison, of_members),
                        .discrepancy = measure_discrepancy(comparison, warnings),
                        .floor_seen = share_of_floor_seen(storey.ground, comparison.open.map()),
                        .walls_seen = share_of_walls_seen(comparison, of_members),
                        .resolves = resolving_power(of_members, options.tolerance)};
  const std::vector<Deviation> doors = judge_openings(comparison, of_members);
  const std::vector<Deviation> extras = find_extras(comparison, of_members);
  join_curved_walls(comparison, of_members);
  excuse_symbols(comparison, of_members, warnings);
  const auto list = std::back_inserter(inspection.deviations);
  for (size_t i = 0; i < of_members.size(); ++i) {
    const Element& element = storey.elements[i];
    if (element.is_wall_or_column()) inspection.deviations.push_back(of_members[i]);
  }
  std::ranges::copy(doors, list);
  std::ranges::copy(extras, list);
  return inspection;
}

}  // namespace onplan
