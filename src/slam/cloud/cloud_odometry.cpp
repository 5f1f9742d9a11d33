#include "slam/cloud/cloud_odometry.h"

#include <Eigen/Cholesky>
#include <utility>

#include "core/parallel.h"
#include "slam/sample.h"

namespace onplan {
namespace {

using Vec12 = Eigen::Matrix<double, 12, 1>;  // Of the start of a scan, and of its end against that.
using Mat12 = Eigen::Matrix<double, 12, 12>;

constexpr double kMapSpacing = 0.1;    // Metres between the points that enter the map.
constexpr double kPointSigma = 0.02;   // By which a point misses its facet.
constexpr double kLongestPause = 0.5;  // Seconds over which a motion can be predicted.

// Evenly spread, so that what is near does not outvote the rest.
std::vector<TimedPoint> choose_probes(std::span<const TimedPoint> points) {
  constexpr size_t kMostProbes = 1500;
  return sample_of(thinned(points, 2 * kMapSpacing), kMostProbes);
}

// The information that a scan starts where the last one ended, and goes on about as that one did.
// Close to a wall, the points fix the tilt during a part of the scan only. If the start were then
// held to a poorly known end, each scan would outdo the error of the last, in the other direction.
Mat12 continuity(double looseness, const Mat3& last_turn_covariance) {
  constexpr double kInflation = 4;  // The points that share a facet share its error.
  Vec12 sigmas;
  sigmas << Vec3::Constant(0.005 * looseness), Vec3::Constant(radians(0.3) * looseness),
      Vec3::Constant(0.015), Vec3::Constant(radians(3));
  Mat12 covariance = sigmas.cwiseAbs2().asDiagonal();
  covariance.block<3, 3>(3, 3) += kInflation * last_turn_covariance;
  return covariance.ldlt().solve(Mat12::Identity());
}

// One Gauss-Newton step. Returns its information matrix.
Mat12 improve(std::span<const TimedPoint> points, std::span<const std::optional<Facet>> facets,
              const ScanMotion& guess, const Mat12& prior, double tolerance, ScanMotion& motion) {
  Vec12 strain;
  strain << step_between(guess.begin, motion.begin),
      step_between(motion.begin, motion.end) - step_between(guess.begin, guess.end);
  Mat12 hessian = prior;
  Vec12 gradient = hessian * strain;

  std::array<Mat6, 3> by_power{Mat6::Zero(), Mat6::Zero(), Mat6::Zero()};  // Of the phase.
  const std::vector<Vec3> spots = placed(points, motion);
  const Vec3 viewpoint = motion.at(0.5).translation();
  for (size_t i = 0; i < points.size(); ++i) {
    const std::optional<Facet>& facet = facets[i];
    if (!facet) continue;
    const double gap = facet->normal.dot(spots[i] - facet->centre);
    const double weight = 1 / square(kPointSigma * (1 + square(gap / tolerance)));
    const double phase = points[i].phase;
    Vec6 row;
    row << facet->normal, (spots[i] - viewpoint).cross(facet->normal);
    const Mat6 outer = weight * row * row.transpose();
    by_power[0] += outer;
    by_power[1] += phase * outer;
    by_power[2] += square(phase) * outer;
    gradient.head<6>() += weight * gap * row;
    gradient.tail<6>() += phase * weight * gap * row;
  }
  hessian += (Mat12() << by_power[0], by_power[1], by_power[1], by_power[2]).finished();
  const Vec12 step = -hessian.ldlt().solve(gradient);
  motion = {nudged(motion.begin, step.head<6>()),
            nudged(motion.end, step.head<6>() + step.tail<6>())};
  return hessian;
}

}  // namespace

std::optional<Facet> CloudOdometry::nearest(const Vec3& point, const Vec3& viewpoint,
                                            double reach) const {
  for (const FacetMap& map : maps_) {
    if (auto facet = map.nearest(point, viewpoint, reach)) return facet;
  }
  return std::nullopt;
}

TrackedScan CloudOdometry::match(std::span<const TimedPoint> points, const Guess& guess) const {
  constexpr size_t kBatch = 128;
  constexpr std::array kTolerances{0.25, 0.15, 0.08, 0.04};
  constexpr size_t kMostRounds = 10;
  TrackedScan result{guess.motion};
  std::vector<std::optional<Facet>> facets(points.size());
  const Mat12 prior = continuity(guess.looseness, last_turn_covariance_);
  Mat12 information;
  for (size_t stage = 0, round = 0; stage < kTolerances.size() && round < kMostRounds; ++round) {
    const double tolerance = kTolerances.at(stage);
    const size_t stride = stage + 1 < kTolerances.size() ? 3 : 1;  // A few points do to come near.
    const std::vector<Vec3> spots = placed(points, result.motion);
    const Vec3 viewpoint = result.motion.at(0.5).translation();
    parallel_for((points.size() + kBatch - 1) / kBatch, [&](size_t batch) {
      for (size_t i = batch * kBatch; i < std::min(points.size(), (batch + 1) * kBatch);
           i += stride)
        facets[i] = nearest(spots[i], viewpoint, 2.5 * tolerance);
    });
    const Rigid3 before = result.motion.end;
    for (int step = 0; step < 2; ++step)
      information = improve(points, facets, guess.motion, prior, tolerance, result.motion);
    const Vec6 moved = step_between(before, result.motion.end);
    constexpr double kUsualRange = 4;
    stage += moved.head<3>().norm() + kUsualRange * moved.tail<3>().norm() < tolerance / 2 ||
             kMostRounds - round <= kTolerances.size() - stage;
  }
  const std::vector<Vec3> spots = placed(points, result.motion);
  for (size_t i = 0; i < points.size(); ++i) {
    const std::optional<Facet>& facet = facets[i];
    if (facet && std::abs(facet->normal.dot(spots[i] - facet->centre)) < 2 * kPointSigma)
      result.facets.push_back(*facet);
  }
  result.overlap = static_cast<double>(result.facets.size()) /
                   static_cast<double>(std::max<size_t>(points.size(), 1));
  const Mat12 covariance = information.ldlt().solve(Mat12::Identity());
  result.position_covariance = covariance.topLeftCorner<3, 3>() + covariance.block<3, 3>(6, 6);
  result.turn_covariance = covariance.block<3, 3>(3, 3) + covariance.block<3, 3>(3, 9) +
                           covariance.block<3, 3>(9, 3) + covariance.block<3, 3>(9, 9);
  return result;
}

// Tries other turns about the lidar's axis, and after a gap, other places too.
TrackedScan CloudOdometry::recover(std::span<const TimedPoint> points, const Guess& guess,
                                   double pause, TrackedScan best) const {
  const bool leaps = pause > kLongestPause;
  const int turns = leaps ? 6 : 2;
  const int steps = leaps ? 4 : 0;
  double to_beat = 1.15 * best.overlap;
  for (int step = 0; step <= steps; ++step) {
    for (int turn = -turns; turn <= turns; ++turn) {
      const Vec3 place =
          guess.motion.begin.translation() +
          (last_motion_.end.translation() - guess.motion.begin.translation()) * step / 4;
      const Rigid3 pose =
          Eigen::Translation3d(place) *
          Rigid3(last_motion_.end.linear() * rotation_of({0, 0, radians(15) * turn}));
      TrackedScan other = match(points, {{pose, pose}, 50});
      if (other.overlap <= to_beat) continue;
      to_beat = other.overlap;
      best = std::move(other);
    }
  }
  // Walls, floor and ceiling fit a wrong place in a corridor fairly well.
  best.lost = leaps && best.overlap < 0.8 * usual_overlap_;
  return best;
}

// `pause` is from the end of the last scan to the end of this one.
CloudOdometry::Guess CloudOdometry::predict(const PhasedScan& scan, double pause) const {
  constexpr double kLongestCoasting = 3;  // Seconds.
  const double duration = scan.duration > 0 ? scan.duration : pause;
  const double idle = std::clamp(pause - duration, 0.0, kLongestCoasting);
  Vec6 rate = step_between(last_motion_.begin, last_motion_.end) / std::max(last_duration_, 0.01);
  // In a closet, neither floor nor ceiling is in view, and the bounce of a step must not run on.
  const Vec3 axis = last_motion_.end.linear().col(2);
  rate.head<3>() -= 0.5 * axis.dot(rate.head<3>()) * axis;
  Vec6 coasted = idle * rate;
  if (idle > kLongestPause) coasted.tail<4>().setZero();  // What turned or bounced has stopped.
  const Rigid3 begin = nudged(last_motion_.end, coasted);
  return {{begin, nudged(begin, std::min(duration, kLongestPause) * rate)},
          1 + 50 * idle + 10 * (scan.duration == 0)};
}

// The first two scans are skewed alike, so the step between them is what the first one moved.
void CloudOdometry::straighten_first_scan(std::span<const TimedPoint> points,
                                          const PhasedScan& scan, double interval) {
  std::vector<TimedPoint> at_once(points.begin(), points.end());
  for (TimedPoint& point : at_once) point.phase = 0;
  const TrackedScan second = match(at_once, {{}, 30});
  last_duration_ = scan.duration > 0 ? scan.duration : interval;
  const Rigid3 moved = ScanMotion{Rigid3::Identity(), second.motion.begin}.at(
      last_duration_ / std::max(interval, last_duration_));
  last_motion_ = first_motion_ = {Rigid3::Identity(), moved};
  maps_ = CloudOdometry().maps_;
  remember(std::exchange(first_scan_, {}), first_motion_);
}

void CloudOdometry::remember(std::span<const TimedPoint> points, const ScanMotion& motion) {
  // Metres of path. What was seen longer ago may have drifted, and is for the loop closer.
  constexpr double kMemory = 60;
  mileage_ += (motion.end.translation() - motion.begin.translation()).norm();
  const bool forgets = mileage_ > mileage_at_forgetting_ + kMemory / 4;
  if (forgets) mileage_at_forgetting_ = mileage_;
  const std::vector<Vec3> spots = placed(points, motion);
  parallel_for(maps_.size(), [&](size_t i) {
    maps_.at(i).add(spots, motion.at(0.5).translation(), mileage_);
    if (forgets) maps_.at(i).forget(mileage_ - kMemory);
  });
}

TrackedScan CloudOdometry::track(const PhasedScan& scan) {
  const std::vector<TimedPoint> points = thinned(scan.points, kMapSpacing);
  const Nanoseconds end = scan.stamp + std::llround((scan.first_delay + scan.duration) * kSecond);
  if (!last_end_) {
    last_end_ = end;
    first_scan_ = points;
    remember(points, {});
    return {};
  }
  const double pause = std::max(to_seconds(end - *last_end_), 1e-3);
  const std::vector<TimedPoint> probes = choose_probes(points);
  if (!first_scan_.empty()) straighten_first_scan(probes, scan, pause);
  const Guess guess = predict(scan, pause);
  TrackedScan tracked = match(probes, guess);
  if (tracked.overlap < 0.6 * usual_overlap_ || pause > 2 * kLongestPause)
    tracked = recover(probes, guess, pause, std::move(tracked));
  if (tracked.lost) return tracked;
  // A poor fit far from the prediction is that of a lidar that is blinded. The scan is passed over.
  constexpr double kLargestSurprise = 0.3;  // Metres, and as many more as the pause has seconds.
  if (tracked.overlap < 0.95 * usual_overlap_ &&
      step_between(guess.motion.end, tracked.motion.end).head<3>().norm() >
          kLargestSurprise + pause)
    return {.motion = guess.motion, .overlap = 0, .lost = ++blindness_ > 2.5};
  blindness_ *= 0.95;
  usual_overlap_ = std::lerp(usual_overlap_, tracked.overlap, 0.3);
  last_end_ = end;
  last_turn_covariance_ = tracked.turn_covariance;
  last_duration_ = scan.duration > 0 ? scan.duration : pause;
  last_motion_ =
      scan.duration > 0 ? tracked.motion : ScanMotion{last_motion_.end, tracked.motion.end};
  remember(points, tracked.motion);
  return tracked;
}

}  // namespace onplan
