// The capture is warped onto the plan to learn which spot is which; the errors are then taken with
// the capture rigid.
#include <fmt/core.h>

#include "inspect/comparison.h"
#include "inspect/warp.h"

namespace onplan {
namespace {

struct Sample {
  SurfacePoint point;  // Under the best similarity.
  Vec2 placed;         // Its spot on the plan, as far as the inspection knows.
  Vec2 undo{0, 0};     // The shift that undoes its member's mistake.
};

std::vector<Sample> samples_of(const Comparison& comparison, const Similarity2& whole) {
  const Surface surface = comparison.evidence.surface();
  std::vector<Sample> samples;
  for (size_t i = 0; i < surface.size(); ++i) {
    samples.push_back(
        {{whole * surface[i].position, whole.rigid.rotate(surface[i].normal), surface[i].flat},
         comparison.sightings.surface.points()[i].position});
  }
  for (size_t i = 0; i < comparison.members.size(); ++i) {
    const Rigid2 undo = comparison.motion_of(i).inverse();
    for (const Pairing& pairing : comparison.recognitions[i].pairings)
      samples[pairing.point].placed =
          undo * comparison.sightings.surface.points()[pairing.point].position;
  }
  return samples;
}

// So stiff that it follows only what many walls agree on.
Warp rough_warp(std::span<const Sample> samples) {
  constexpr double kStiffness = 300;
  constexpr double kTrustAlongWall = 0.003;
  Box2 bounds;
  for (const Sample& sample : samples) bounds.extend(sample.point.position);
  Warp warp(bounds);
  for (const double tolerance : {10.0, 0.1, 0.04}) {
    std::vector<Warp::Wish> wishes;
    for (const auto& [point, placed, undo] : samples) {
      const double miss = point.normal.dot(placed - warp(point.position));
      wishes.push_back({point.position, point.normal, point.normal.dot(placed - point.position),
                        1 / square(1 + square(miss / tolerance))});
      wishes.push_back({point.position, left_of(point.normal),
                        left_of(point.normal).dot(placed - point.position), kTrustAlongWall});
    }
    warp.fit(wishes, kStiffness);
  }
  return warp;
}

// A wall that was set out wrongly must not drag its neighbours along. One that is turned, or that
// moves with the others, is more often a sign of a sheared capture, and is left to the warp.
void undo_mistakes(const Comparison& comparison, const Warp& rough, std::span<Sample> samples) {
  double found = 0;
  double astray = 0;
  for (size_t i = 0; i < comparison.members.size(); ++i) {
    const Vec2& middle = comparison.members[i].box.pose.translation();
    found += comparison.recognitions[i].found;
    if ((comparison.motion_of(i) * middle - middle).norm() > comparison.options.tolerance)
      astray += comparison.recognitions[i].found;
  }
  for (size_t i = 0; i < comparison.members.size() && 3 * astray < found; ++i) {
    const Rigid2 undo = comparison.motion_of(i).inverse();
    const Vec2& middle = comparison.members[i].box.pose.translation();
    const Vec2 shift = undo * middle - middle;
    const std::vector<Pairing>& pairings = comparison.recognitions[i].pairings;
    const auto stands_out = [&](const Pairing& pairing) {
      const Sample& sample = samples[pairing.point];
      return std::abs(shift.dot(sample.placed - rough(sample.point.position)) /
                          shift.squaredNorm() -
                      1) < 0.4;
    };
    if (shift.norm() < comparison.options.tolerance ||
        std::abs(undo.angle()) * comparison.members[i].lever() > shift.norm() / 2 ||
        2 * std::ranges::count_if(pairings, stands_out) < std::ssize(pairings))
      continue;
    for (const Pairing& pairing : pairings) {
      Sample& sample = samples[pairing.point];
      sample.undo = sample.placed - undo.inverse() * sample.placed;
    }
  }
}

const SurfacePoint* partner_of(const Sample& sample, const Warp& warp, const Storey& storey,
                               double reach) {
  const Vec2 moved = warp(sample.point.position);
  const Vec2 way = warp(sample.point.position + 0.05 * left_of(sample.point.normal)) - moved;
  return storey.faces.nearest({moved + sample.undo, -left_of(way.normalized())},
                              std::max(reach, 0.06), 0.3);
}

Warp warp_onto_plan(const Comparison& comparison, std::span<const Sample> samples, Warp warp) {
  struct Stage {
    double tolerance;  // Metres.
    double stiffness;
    int steps;
  };
  constexpr std::array<Stage, 5> kWarpStages{
      {{0.3, 100, 3}, {0.2, 10, 4}, {0.1, 3, 4}, {0.06, 1, 3}, {0.04, 1, 3}}};
  for (const auto& [tolerance, stiffness, steps] : kWarpStages) {
    for (int step = 0; step < steps; ++step) {
      std::vector<Warp::Wish> wishes;
      for (const Sample& sample : samples) {
        const SurfacePoint* face = sample.point.flat
                                       ? partner_of(sample, warp, comparison.storey, 3 * tolerance)
                                       : nullptr;
        if (face == nullptr) continue;
        const Vec2& point = sample.point.position;
        const Vec2 target =
            face->position - sample.undo + comparison.adjustment.swell * face->normal;
        const Vec2 miss = target - warp(point);
        const bool past_end = std::abs(cross(face->normal, miss)) > 0.04 + comparison.storey.grain;
        const Vec2 direction = past_end ? miss.normalized() : face->normal;
        wishes.push_back({point, direction, direction.dot(target - point),
                          1 / square(1 + square(direction.dot(miss) / tolerance))});
      }
      warp.fit(wishes, stiffness);
    }
  }
  return warp;
}

// The sides of a crack would pair with anything near.
bool has_room_before(const SurfacePoint& face, const OccupancyMap& map) {
  constexpr double kWidestCrack = 0.15;  // Metres.
  const auto is_free = [&](double aside) {
    return map.value_or(face.position + kWidestCrack * (face.normal + aside * left_of(face.normal)),
                        {}) == Occupancy::kFree;
  };
  return is_free(0) && (is_free(1) || is_free(-1));
}

// Each spot of the plan's faces that the capture shows, and what the warp takes to it. The faces
// are evenly dense and run into the corners, which the samples do not.
std::pair<Polyline, Polyline> pair_faces(const Comparison& comparison,
                                         std::span<const Sample> samples, const Warp& warp) {
  constexpr double kReachOfSample = 0.17;  // Metres.
  const double reach = 0.05 + std::hypot(comparison.evidence.grain, comparison.storey.grain);
  std::vector<const Sample*> matched;
  Surface partners;
  for (size_t i = 0; i < samples.size(); ++i) {
    if (!has_room_before(comparison.sightings.surface.points()[i], comparison.open.map())) continue;
    if (const SurfacePoint* face = partner_of(samples[i], warp, comparison.storey, reach)) {
      matched.push_back(&samples[i]);
      partners.push_back(*face);
    }
  }
  const SurfaceMap shown(std::move(partners));
  std::pair<Polyline, Polyline> pairs;
  for (const SurfacePoint& face : comparison.storey.faces.points()) {
    const SurfacePoint* near = shown.nearest(face, kReachOfSample);
    if (near == nullptr) continue;
    const Sample& sample = *matched[near - shown.points().data()];
    pairs.first.push_back(warp.source_of(face.position - sample.undo, sample.point.position));
    pairs.second.push_back(face.position);
  }
  return pairs;
}

Similarity2 rigid_fit(const Comparison& comparison, std::span<const Vec2> in_capture,
                      std::span<const Vec2> on_plan, Warnings& warnings) {
  constexpr double kMisplacedAnchor = 0.5;  // Metres.
  const InspectOptions& options = comparison.options;
  if (options.anchors.empty()) return fit_similarity(in_capture, on_plan, !options.has_size);
  std::vector<Vec2> sources;
  std::vector<Vec2> targets;
  for (const auto& [source, target] : options.anchors) {
    sources.push_back(source);
    targets.push_back(target);
    const double miss =
        (bend_at(comparison.evidence, comparison.adjustment.placement, source) * source - target)
            .norm();
    if (miss > kMisplacedAnchor) {
      warnings.push_back(
          fmt::format("Anchor {} lies {:.2f} m from where the walls put it; the mean and largest "
                      "errors rest on it.",
                      sources.size(), miss));
    }
  }
  return fit_similarity(sources, targets, !options.has_size);
}

}  // namespace

Discrepancy measure_discrepancy(const Comparison& comparison, Warnings& warnings) {
  const Similarity2 whole =
      plan_from_capture(comparison.evidence, comparison.adjustment.placement, true);
  std::vector<Sample> samples = samples_of(comparison, whole);
  const Warp rough = rough_warp(samples);
  undo_mistakes(comparison, rough, samples);
  auto [in_capture, on_plan] =
      pair_faces(comparison, samples, warp_onto_plan(comparison, samples, rough));
  if (on_plan.size() < 2) return {};
  for (Vec2& point : in_capture) point = whole.rigid.inverse() * point / whole.scale;
  const Similarity2 rigid = rigid_fit(comparison, in_capture, on_plan, warnings);
  Discrepancy discrepancy{.anchored = !comparison.options.anchors.empty()};
  std::vector<Discrepancy::Spot>& spots = discrepancy.spots;
  for (size_t i = 0; i < on_plan.size(); ++i) {
    const Vec2 offset = rigid * in_capture[i] - on_plan[i];
    const Discrepancy::Spot spot{on_plan[i], offset.norm(), offset};
    discrepancy.mean += spot.error / static_cast<double>(on_plan.size());
    if (spot.error >= discrepancy.worst.error) discrepancy.worst = spot;
    if (spots.empty() ||
        (spot.on_plan - spots.back().on_plan).norm() > 0.8 * Evidence::kSurfaceSpacing)
      spots.push_back(spot);
  }
  return discrepancy;
}

}  // namespace onplan
