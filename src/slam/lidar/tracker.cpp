#include "slam/lidar/tracker.h"

#include <Eigen/LU>

#include "match/search.h"

namespace onplan {
namespace {

// Fewer points than this fit almost anywhere.
constexpr size_t kFewestPoints = 12;

double overlap_of(const Alignment& alignment, const Surface& scan) {
  return alignment.terms.matched / static_cast<double>(std::max(scan.size(), kFewestPoints));
}

// For when the wheels slipped, scans were dropped, or the robot turned suddenly with no odometry.
std::vector<Match> search_around(const Rigid2& guess, const Surface& scan, const Surface& map) {
  constexpr double kSearchCell = 0.15;
  constexpr double kReach = 1;
  const Probes probes(scan, {}, 200);
  const Vec2 centre = guess * probes.centre();
  Surface near;
  std::ranges::copy_if(map, std::back_inserter(near), [&](const SurfacePoint& point) {
    return (point.position - centre).norm() < 1.5 * probes.radius() + kReach;
  });
  return search(
      score_field(near, kSearchCell, [](const Vec2&) { return false; }), probes,
      {.region = Box2(centre.array() - kReach, centre.array() + kReach),
       .heading = guess.angle(),
       .heading_reach = radians(100),  // Not as far as a half turn, which a corridor allows.
       .rival_share = 0.95,
       .separation = 0.3,
       .most_matches = 3});
}

}  // namespace

Tracker::Step Tracker::track(const Surface& scan, const std::optional<Rigid2>& odometry) {
  // A step longer than this between two scans is a reset of the odometry.
  constexpr double kLongestStep = 10;
  const Rigid2 moved =
      odometry && last_odometry_ ? last_odometry_->inverse() * *odometry : Rigid2();
  const bool measured = odometry && last_odometry_ && moved.translation().norm() < kLongestStep;
  last_odometry_ = odometry;
  if (keyframes_.empty()) {
    add_keyframe(scan);
    return {.is_keyframe = true};
  }

  const Alignment alignment = match(scan, measured ? moved : last_motion_, measured);
  const Rigid2& pose = alignment.target_from_source.rigid;
  last_overlap_ = overlap_of(alignment, scan);
  Step step{.keyframe_from_base = keyframe_pose_.inverse() * pose, .matched = last_overlap_ > 0.15};
  last_motion_ = step.matched ? pose_.inverse() * pose : Rigid2();
  pose_ = pose;

  // Rounding a corner opens a new view sooner than the usual steps allow for.
  const double stride = last_overlap_ > 0.6 ? 1 : 0.3;
  const bool map_is_bare = local_map_.points().size() < kFewestPoints;
  step.is_keyframe =
      step.keyframe_from_base.translation().norm() > stride * options_.keyframe_distance ||
      std::abs(step.keyframe_from_base.angle()) > stride * options_.keyframe_angle ||
      ((map_is_bare || !step.matched) && scan.size() >= 3 * kFewestPoints);
  if (step.is_keyframe) {
    step.covariance = (alignment.terms.rigid_hessian() / square(options_.tolerance) +
                       covariance_of(step.keyframe_from_base, measured).inverse())
                          .inverse();
    add_keyframe(scan);
  }
  return step;
}

Mat3 Tracker::covariance_of(const Rigid2& motion, bool measured) const {
  const double distance = motion.translation().norm();
  const double turn = std::abs(motion.angle());
  const double slip = measured ? options_.odometry_slip : 0.5;
  // Even at rest there is doubt: scans and odometry are not stamped at quite the same moment.
  const double metres = (measured ? 0.015 : 0.03) + slip * (distance + 0.2 * turn);
  const double angle = radians(measured ? 1 : 3) + slip * (turn + 0.5 * distance);
  return Vec3(square(metres), square(metres), square(angle)).asDiagonal();
}

Alignment Tracker::match(const Surface& scan, const Rigid2& motion, bool measured) const {
  const Rigid2 guess = pose_ * motion;
  const AlignOptions options{
      .finest = {options_.tolerance},
      .reach = 4 * options_.tolerance,
      .prior = square(options_.tolerance) * covariance_of(motion, measured).inverse()};
  Alignment best = align(local_map_, scan, {guess}, options);

  // Odometry that stalls and then catches up shows as a jerk that the robot cannot have made.
  const Rigid2 jerk = last_motion_.inverse() * motion;
  if (jerk.translation().norm() > options.reach / 2 || std::abs(jerk.angle()) > radians(5)) {
    const Alignment steady = align(local_map_, scan, {pose_ * last_motion_}, options);
    if (steady.terms.matched > 1.03 * best.terms.matched + 1) best = steady;
  }

  const double overlap = overlap_of(best, scan);
  const bool suspect = overlap < 0.35 || overlap < 0.75 * last_overlap_;
  if (!suspect || scan.size() < 3 * kFewestPoints) return best;

  // The prediction stands unless another pose is clearly better.
  double to_beat = 1.2 * best.terms.matched + kFewestPoints;
  for (const Match& found : search_around(guess, scan, local_map_.points())) {
    const Alignment other = align(local_map_, scan, {found.field_from_probes}, options);
    if (other.terms.matched > to_beat && weakest_hold(other.terms) > 2) {
      best = other;
      to_beat = other.terms.matched;
    }
  }
  return best;
}

void Tracker::add_keyframe(const Surface& scan) {
  keyframe_pose_ = pose_;
  append(keyframes_.emplace_back(), pose_, scan);
  if (keyframes_.size() > options_.tracked_keyframes) keyframes_.pop_front();
  Surface all;
  for (const Surface& keyframe : keyframes_)
    all.insert(all.end(), keyframe.begin(), keyframe.end());
  local_map_ = SurfaceMap(fuse(all, options_.fusion_radius).surface);
}

}  // namespace onplan
