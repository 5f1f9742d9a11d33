#include "place/live/standing.h"

#include "match/align.h"
#include "slam/sample.h"

namespace onplan {
namespace {

constexpr double kLandmarkSigma = 0.15;  // Metres, of a merged landmark's place.
constexpr double kLandmarkGate = 0.6;
const MatchOptions kFinest{PlaceOptions().tolerance, PlaceOptions().clearance, true};

Mat3 stiffness_of(double metres, double angle) {
  return square(PlaceOptions().tolerance) *
         Vec3(metres, metres, angle).cwiseAbs2().cwiseInverse().asDiagonal();
}

// Along a plain corridor, only the landmarks hold the trail.
Rigid2 pulled_by_landmarks(const ChartFloor& floor, std::span<const Glimpse> landmarks,
                           const Rigid2& trail_from_piece, const Alignment& alignment) {
  constexpr double kIndependentShare = 0.2;  // Of the points on a wall.
  const Rigid2& pose = alignment.target_from_source.rigid;
  Mat3 hessian = kIndependentShare * alignment.terms.rigid_hessian() + stiffness_of(1, 0.1);
  Vec3 gradient(0, 0, 0);
  const double weight = stiffness_of(kLandmarkSigma, 1)(0, 0);
  for (const auto& [kind, position] : landmarks) {
    const Vec2 own = trail_from_piece.inverse() * position;
    const Landmark* planned = floor.nearest(kind, pose * own);
    if (planned == nullptr || (planned->position - pose * own).norm() > kLandmarkGate) continue;
    const Eigen::Matrix<double, 2, 3> change{{1, 0, -own.y()}, {0, 1, own.x()}};
    hessian += weight * change.transpose() * change;
    gradient += weight * change.transpose() * (own - pose.inverse() * planned->position);
  }
  const Vec3 step = -hessian.inverse() * gradient;
  return pose * Rigid2(step.head<2>(), step.z());
}

// A landmark that the plan lacks is most likely a false one, and lifts are the rarest to be so.
double log_odds_of(const ChartFloor& floor, const Glimpse& landmark, const Rigid2& plan_from_trail,
                   const Vec2& robot) {
  constexpr double kWorth = 3.5;
  constexpr double kLeastWidth = 0.35;  // Metres.
  // Along a corridor, only the wheels measured how far back it lies.
  constexpr double kDrift = 0.025;
  const double width = std::hypot(kLeastWidth, kDrift * (landmark.position - robot).norm());
  const double worth = kWorth - std::log(width / kLeastWidth);
  const auto nearness_to = [&](ElementKind kind) {
    const Vec2 point = plan_from_trail * landmark.position;
    const Landmark* planned = floor.nearest(kind, point);
    return planned != nullptr
               ? std::exp(-std::pow((planned->position - point).norm() / width, 4) / 4)
               : 0;
  };
  if (landmark.kind == ElementKind::kStair) return worth / 2 * nearness_to(landmark.kind);
  const bool is_lift = landmark.kind == ElementKind::kLift;
  return worth * std::max(nearness_to(landmark.kind),
                          nearness_to(is_lift ? ElementKind::kDoor : ElementKind::kLift) / 2);
}

Standing measure(const ChartFloor& floor, const Evidence& trail, const Rigid2& plan_from_trail) {
  constexpr size_t kPointsOfPiece = 80;
  Standing standing{.plan_from_trail = plan_from_trail};
  Placement& placement = standing.walls.placement =
      rigid_placement(trail, floor.index, {plan_from_trail});
  // A long trail has drifted, so each piece may give a little.
  const double drift = 0.01 * static_cast<double>(trail.pieces.size() - 1);
  for (size_t i = 0; i < trail.pieces.size() && drift > 0.01; ++i) {
    placement.poses[i] =
        align(floor.storey->faces, sample_of(trail.pieces[i].surface, kPointsOfPiece),
              {placement.poses[i]},
              {kFinest, 2 * kFinest.tolerance, stiffness_of(drift / 2, drift / 20)})
            .target_from_source.rigid;
  }
  standing.walls.fit = measure_fit(floor.with_doors, trail, placement, {.moved_support = 0.4});
  standing.walls.merit = standing.walls.fit.merit();
  return standing;
}

}  // namespace

Standing settle_trail(const ChartFloor& floor, const Evidence& trail,
                      std::span<const Glimpse> landmarks, const Rigid2& plan_from_trail,
                      double reach) {
  constexpr size_t kPointsOfWhole = 250;
  constexpr double kMoved = 0.3;  // Metres.
  const SurfaceMap& faces = floor.storey->faces;
  const Rigid2& newest = trail.poses.back();
  Surface whole;
  append(whole, newest.inverse(), sample_of(trail.surface(), kPointsOfWhole));
  const auto aligned = [&](const Surface& points, const Rigid2& guess, double within) {
    return align(faces, points, {guess}, {kFinest, within, stiffness_of(within, within / 2)});
  };
  const auto standing_at = [&](const Alignment& alignment) {
    return measure(floor, trail,
                   pulled_by_landmarks(floor, landmarks, newest, alignment) * newest.inverse());
  };
  const Alignment first = aligned(whole, plan_from_trail * newest, reach);
  Standing standing = standing_at(first);

  // Where a wall was moved, the trail can lie on that one or on the others. Every place must get
  // the better of the two, or luck would choose between them.
  const Rigid2& pose = first.target_from_source.rigid;
  Surface astray;
  std::ranges::copy_if(whole, std::back_inserter(astray), [&](const SurfacePoint& point) {
    return point.flat && faces.nearest(pose * point, 2 * kFinest.tolerance) == nullptr &&
           faces.nearest(pose * point, 1.5 * kMoved) != nullptr;
  });
  if (astray.size() < whole.size() / 6) return standing;
  Standing other = standing_at(
      aligned(whole, aligned(astray, pose, kMoved).target_from_source.rigid, kFinest.tolerance));
  return other.walls.merit > standing.walls.merit ? std::move(other) : std::move(standing);
}

double log_odds_of_landmarks(const ChartFloor& floor, const Trail& trail,
                             const Rigid2& plan_from_trail) {
  constexpr double kOverlooked = 1.5;  // A detector misses one in four or five.
  const std::vector<Glimpse> seen = trail.landmarks();
  double sum = 0;
  for (const Glimpse& landmark : seen)
    sum += log_odds_of(floor, landmark, plan_from_trail, trail.pose().translation());
  const Rigid2 trail_from_plan = plan_from_trail.inverse();
  const size_t overlooked = std::ranges::count_if(floor.landmarks, [&](const Landmark& planned) {
    return planned.kind != ElementKind::kStair &&
           trail.has_overlooked(trail_from_plan * planned.position,
                                trail_from_plan.rotate(planned.normal));
  });
  // The camera may have stopped, so its silence counts for no more than its sightings vouch for.
  return sum - kOverlooked * static_cast<double>(std::min(overlooked, 2 * seen.size()));
}

// As for a survey, the lead is in standard deviations over the patches, so that no single changed
// wall decides. But a robot must tell twins by a door or two, so what is mere draughting is taken
// off patch by patch, and not as a share of all that was seen.
double log_odds(const Standing& a, const Standing& b) {
  constexpr double kDraughting = 0.1;  // Metres of wall in a patch.
  constexpr double kLeastDoubt = 0.5;
  constexpr double kPerDeviation = 3.5;
  double sum = 0;
  double squares = square(kLeastDoubt);
  for (size_t i = 0; i < a.walls.fit.patches.size(); ++i) {
    const double apart = a.walls.fit.patches[i] - b.walls.fit.patches[i];
    const double beyond = apart - std::clamp(apart, -kDraughting, kDraughting);
    sum += beyond;
    squares += square(beyond);
  }
  const double trust = 1 + std::max(a.assurance(), b.assurance());
  return trust * kPerDeviation * sum / std::sqrt(squares) + a.log_odds - b.log_odds;
}

}  // namespace onplan
