#include "place/path/threading.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "place/path/path_energy.h"

namespace onplan {
namespace {

constexpr size_t kSharpest = Terrain::kBlurs.size() - 1;
// Log odds against a camera's arbitrary unit giving a walking pace by chance.
constexpr double kCostOfShrinking = 2;
constexpr double kStrongDrift = 3.5;  // As a multiple of the usual.

struct Threaded {
  Unknowns unknowns;
  PathBelief belief;
  double merit = 0;
  double spread = 0;
};

// Laplace's approximation: the odds at the best fit, times the share of all placements that come
// near it.
Threaded weigh(const PathEnergy& energy, const Unknowns& unknowns, const PathBelief& belief) {
  const Energy sharp = energy.at(unknowns, belief, kSharpest, false);
  // Beside a wall the sharp cost is flat, and only the blurred one feels how little room there is.
  const Eigen::MatrixXd lower = energy.at(unknowns, belief, 0, true).hessian.llt().matrixL();
  return {unknowns, belief,
          sharp.credit - sharp.value - lower.diagonal().array().log().sum() +
              energy.log_normalizer(unknowns, belief),
          energy.spread(lower)};
}

// Newton's steps, on ever sharper walls.
Threaded settle_from(const PathEnergy& energy, Unknowns unknowns, const PathBelief& belief,
                     size_t first_blur) {
  constexpr int kMostSteps = 6;
  constexpr int kMostTries = 4;
  const Eigen::Index count = unknowns.size();
  for (size_t blur = first_blur; blur <= kSharpest; ++blur) {
    for (int step = 0; step < kMostSteps; ++step) {
      const Energy here = energy.at(unknowns, belief, blur, true);
      const Eigen::VectorXd real = -here.hessian.llt().solve(here.gradient);
      Unknowns change = real.head(count) + Complex(0, 1) * real.tail(count);
      double gain = 0;
      for (int tries = 0; tries < kMostTries && !(gain > 0); ++tries, change /= 3) {
        gain = here.value - energy.at(unknowns + change, belief, blur, false).value;
        if (gain > 0) unknowns += change;
      }
      if (!(gain > 0.03)) break;
    }
  }
  return weigh(energy, unknowns, belief);
}

// Under the best of the beliefs.
Threaded best_fit(PathEnergy& energy, const Unknowns& start, const Walk& walk, bool is_fixed,
                  const PlaceOptions& options) {
  constexpr double kHopelessMerit = -40;
  constexpr double kLogChanceOfStrongDrift = -1;
  constexpr double kLogChanceOfNoDrift = -2;
  constexpr double kLeadOverPins = 3;
  Threaded best = settle_from(energy, start, {1, is_fixed}, 0);
  if (best.merit < kHopelessMerit && options.pins.empty()) return best;
  energy.move_to_scale(std::abs(best.unknowns[1]));
  best = settle_from(energy, best.unknowns, best.belief, kSharpest);
  const Unknowns usual = best.unknowns;
  const auto consider = [&](const Unknowns& from, const PathBelief& belief) {
    Threaded other = settle_from(energy, from, belief, belief.drift > 1 ? 0 : 1);
    if (other.merit > best.merit) best = std::move(other);
  };
  const bool may_be_metric = std::abs(std::log(std::abs(usual[1]) / walk.metric_scale)) < 0.12;
  if (may_be_metric && options.metric_chance > 0 && !is_fixed) consider(usual, {1, true});
  const bool is_metric = best.belief.is_metric;
  consider(best.unknowns, {kStrongDrift, is_metric, kLogChanceOfStrongDrift});
  // A path that a person has pinned at two points is bent only for a clear gain.
  consider(usual, {0.01, is_metric, options.pins.size() > 1 ? kLeadOverPins : kLogChanceOfNoDrift});
  // Pins say nothing of the drift between them.
  if (options.pins.size() > 1)
    best.spread = weigh(energy, best.unknowns, {kStrongDrift, is_metric}).spread;
  return best;
}

// How often it goes deep into a wall of the plan. To graze a corner is drift.
int count_crossings(const Storey& storey, const Eigen::VectorXcd& points) {
  constexpr double kGraze = 0.25;  // Metres.
  const auto is_wall = [&](const Vec2& spot) {
    return storey.ground.value_or(spot, Ground::kFloor) == Ground::kWall;
  };
  int count = 0;
  bool was_inside = false;
  for (int i = 1; i < points.size(); ++i) {
    const Segment stride{as_point(points[i - 1]), as_point(points[i])};
    const auto is_blocked = [&](double aside) {
      const Vec2 shift = aside * stride.outwards();
      return std::ranges::any_of(Segment{stride.from + shift, stride.to + shift}.samples(0.03),
                                 is_wall);
    };
    const bool is_inside = is_blocked(0) && is_blocked(-kGraze) && is_blocked(kGraze);
    count += is_inside && !was_inside;
    was_inside = is_inside;
  }
  return count;
}

}  // namespace

Refined thread(const Track& track, const Storey& storey, const Terrain& terrain,
               const Candidate& candidate, const PlaceOptions& options) {
  PathEnergy energy(track, storey, terrain, options, candidate.plan_from_capture.scale);
  const bool is_fixed = options.metric_chance == 1 || terrain.habits().may_leave;
  const Threaded best = best_fit(energy, energy.unknowns_for(candidate.plan_from_capture),
                                 track.walk(), is_fixed, options);
  // Shrunk, a walk fits almost anywhere.
  const bool is_shrunk = options.metric_chance > 0 && track.seems_metric() &&
                         std::abs(best.unknowns[1]) < 0.85 * track.walk().metric_scale;
  const Eigen::VectorXcd points = energy.places(best.unknowns);
  const Polyline& own = track.points();
  Refined refined{
      .placement = {candidate.storey, std::abs(best.unknowns[1]), {}, track.is_turned_over()},
      .merit = best.merit - (is_shrunk ? kCostOfShrinking : 0),
      .spread = best.spread};
  refined.crossings = count_crossings(storey, points);
  refined.is_strained =
      best.belief.drift == kStrongDrift ||
      (!best.belief.is_metric && (track.has_odd_pace(refined.placement.scale) || is_shrunk));
  for (int i = 0; i < points.size(); ++i) {
    // The turn that the neighbouring strides have undergone.
    Complex turn = 1e-6 * best.unknowns[1];
    for (int k = std::max(i - 5, 1); k < std::min<int>(i + 6, static_cast<int>(points.size())); ++k)
      turn += (points[k] - points[k - 1]) * std::conj(as_complex(own[k] - own[k - 1]));
    refined.placement.poses.emplace_back(as_point(points[i]) / refined.placement.scale,
                                         std::arg(turn));
    refined.fit.walked += refined.placement.scale * track.strides()[i].norm();
  }
  Unknowns drift = best.unknowns;
  drift.head<2>().setZero();
  refined.bend = energy.places(drift).norm() / std::sqrt(points.size());
  return refined;
}

}  // namespace onplan
