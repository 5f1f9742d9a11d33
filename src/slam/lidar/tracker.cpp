#include "slam/lidar/tracker.h"

#include <Eigen/LU>
#include <utility>

#include "match/search.h"

namespace onplan {
namespace {

// Fewer points than this fit almost anywhere.
constexpr size_t kFewestPoints = 12;

double overlap_of(const Alignment& alignment, const Surface& scan) {
  return alignment.terms.matched / static_cast<double>(std::max(scan.size(), kFewestPoints));
}

// For when the wheels slipped, scans were dropped, or the robot turned suddenly with no odometry.
std::vector<Match> search_around(const Rigid2& guess, const Surface& scan, const Surface& map,
                                 double reach, double heading_reach, double rival_share) {
  constexpr double kSearchCell = 0.15;
  const Probes probes(scan, {}, 200);
  const Vec2 centre = guess * probes.centre();
  Surface near;
  std::ranges::copy_if(map, std::back_inserter(near), [&](const SurfacePoint& point) {
    return (point.position - centre).norm() < 1.5 * probes.radius() + reach;
  });
  return search(score_field(near, kSearchCell, [](const Vec2&) { return false; }), probes,
                {.region = Box2(centre.array() - reach, centre.array() + reach),
                 .heading = guess.angle(),
                 .heading_reach = heading_reach,
                 .rival_share = rival_share,
                 .separation = 0.3,
                 .most_matches = 3});
}

}  // namespace

// The motion since the last scan, unless the odometry is absent, frozen or reset.
std::optional<Rigid2> Tracker::measure(const std::optional<Rigid2>& odometry) {
  constexpr double kLongestStep = 10;  // Metres.
  constexpr double kUnnoticed = 0.25;  // Metres or radians that no working wheel would miss.
  const std::optional<Rigid2> before = std::exchange(last_odometry_, odometry);
  const Rigid2 moved = odometry && before ? before->inverse() * *odometry : Rigid2();
  const Rigid2 unnoticed = pose_at_rest_.inverse() * pose_;
  const bool frozen = is_at_rest_ && std::max(unnoticed.translation().norm(),
                                              std::abs(unnoticed.angle())) > kUnnoticed;
  const bool still =
      odometry && before && moved.translation().norm() + std::abs(moved.angle()) < 1e-9;
  if (!std::exchange(is_at_rest_, still)) pose_at_rest_ = pose_;
  if (!odometry || !before || frozen || moved.translation().norm() > kLongestStep)
    return std::nullopt;
  return moved;
}

// The robot may have gone anywhere that it could reach, so only a clear, single fit will do.
std::optional<Alignment> Tracker::match_after_gap(const Surface& scan, double gap) const {
  constexpr double kFastest = 1.5;  // Metres a second.
  if (scan.size() < 3 * kFewestPoints) return std::nullopt;
  std::vector<Alignment> fits;
  for (const Match& found :
       search_around(pose_, scan, local_map_.points(),
                     std::min(kFastest * gap, options_.longest_range), kPi, 0.8)) {
    fits.push_back(align(local_map_, scan, {found.field_from_probes},
                         {.finest = {options_.tolerance}, .reach = 4 * options_.tolerance}));
  }
  std::ranges::stable_sort(fits, std::greater(),
                           [](const Alignment& fit) { return fit.terms.matched; });
  const auto is_rival = [&](const Alignment& other) {
    const Rigid2 apart =
        fits[0].target_from_source.rigid.inverse() * other.target_from_source.rigid;
    return other.terms.matched > 0.75 * fits[0].terms.matched &&
           apart.translation().norm() + std::abs(apart.angle()) > 0.3;
  };
  if (fits.empty() || overlap_of(fits[0], scan) < 0.65 || weakest_hold(fits[0].terms) < 8 ||
      std::ranges::any_of(fits, is_rival))
    return std::nullopt;
  return fits[0];
}

Tracker::Step Tracker::track(const Surface& scan, const std::optional<Rigid2>& odometry,
                             double gap) {
  const bool has_odometry = odometry && last_odometry_;
  const std::optional<Rigid2> moved = measure(odometry);
  const bool measured = moved.has_value();
  if (keyframes_.empty()) {
    add_keyframe(scan);
    return {.is_keyframe = true};
  }

  const bool leaps = gap > 0 && !measured;
  const std::optional<Alignment> found =
      leaps ? match_after_gap(scan, gap) : match(scan, moved.value_or(last_motion_), measured);
  if (!found) return {.lost = true};
  const Alignment& alignment = *found;
  const Rigid2& pose = alignment.target_from_source.rigid;
  last_overlap_ = overlap_of(alignment, scan);
  Step step{.keyframe_from_base = keyframe_pose_.inverse() * pose,
            .matched = last_overlap_ > 0.15,
            .odometry_failed = has_odometry && !measured};
  last_motion_ = step.matched && !leaps ? pose_.inverse() * pose : Rigid2();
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
  // Not as far as a half turn, which a corridor allows.
  for (const Match& found :
       search_around(guess, scan, local_map_.points(), 1, radians(100), 0.95)) {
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
