#include "place/live/joint_estimator.h"

#include <utility>

#include "place/live/pool.h"

namespace onplan {
namespace {

// A hint settles a choice between look-alikes, and gives way to a place that fits far better.
constexpr double kHintedLogOdds = 12;
// So does the last pose, if it only fitted badly. After a jump, it is hardly better than any.
constexpr double kDoubtedLogOdds = 9;
constexpr double kJumpedLogOdds = 1;
// Scans that follow each other never contradict each other so much, even in a crowd.
constexpr double kConflictOfJump = 0.26;
constexpr double kConflictOfJolt = 0.04;
// Agreement with the plan, below which the scans are tracked against each other too.
constexpr double kWeakAgreement = 0.4;
constexpr double kStrongAgreement = 0.55;

}  // namespace

Trail& JointEstimator::begin_trail() {
  contest_ = Contest(chart_);
  next_review_ = 0;
  jolt_.reset();
  partners_.clear();
  plan_from_trail_.reset();
  is_told_ = false;
  ++trails_;
  return trail_.emplace();
}

void JointEstimator::lose(const Rival& followed, double log_odds) {
  const Trail& trail = begin_trail();
  contest_.enter(followed.storey, followed.pose, trail);
  contest_.hint({followed.pose.translation(), 0.5, followed.pose.angle()}, log_odds, trail);
  belief_ = {RobotState::kLost};
}

void JointEstimator::hint(const PoseHint& hint) {
  if (belief_.is_located() && hint.admits(belief_.rivals[0].pose)) return;
  if (belief_.is_located()) belief_ = {};
  follower_.reset();
  contest_.hint(hint, kHintedLogOdds, trail_ ? *trail_ : begin_trail());
  next_review_ = 0;
}

void JointEstimator::meet(const Estimator& other, const Rigid2& sighting) {
  constexpr double kSightingReach = 0.7;  // Metres.
  const auto* partner = dynamic_cast<const JointEstimator*>(&other);
  if (partner == nullptr || belief_.is_located() || !trail_) return;
  if (partner->belief_.is_located()) {
    const Rival& known = partner->belief_.rivals[0];
    const Rigid2 pose = known.pose * sighting.inverse();
    if (!std::exchange(is_told_, true)) take_word({known.storey, pose}, kSightingReach, *trail_);
    return;
  }
  if (!partner->trail_ || !partner->last_look_ || !last_look_ ||
      std::ranges::count(partners_, partner, &Partner::other) > 0)
    return;
  if (const auto joint =
          join_trails(*trail_, *last_look_, *partner->trail_, *partner->last_look_, sighting))
    partners_.push_back({partner, partner->trails_, *joint});
}

// A teammate's word is a hint like any other, and so is checked against what is seen.
void JointEstimator::take_word(const Rival& place, double reach, const Trail& trail) {
  contest_.enter(place.storey, place.pose, trail);
  contest_.hint({place.pose.translation(), reach, place.pose.angle(), place.storey}, kHintedLogOdds,
                trail);
  next_review_ = 0;
}

void JointEstimator::hear_partners(Trail& trail) {
  constexpr double kNews = 0.5;  // Of progress.
  std::erase_if(partners_,
                [](const Partner& each) { return each.other->trails_ != each.others_trail; });
  for (Partner& partner : partners_) {
    const JointEstimator& other = *partner.other;
    if (other.plan_from_trail_ && other.belief_.is_located() && !std::exchange(is_told_, true))
      take_word({other.belief_.rivals[0].storey,
                 *other.plan_from_trail_ * partner.own_from_other.inverse() * trail.pose()},
                1, trail);
    if (!other.trail_ || other.trail_->progress() < partner.shared_at + kNews) continue;
    if (partner.shared_at < 0) next_review_ = 0;
    partner.shared_at = other.trail_->progress();
    trail.share_in(&other, *other.trail_, partner.own_from_other);
  }
}

const Belief& JointEstimator::update(const Scan& scan, std::span<const Glimpse> glimpses) {
  Look look(scan);
  // A loss is told for one scan at least, so that the pose never jumps unannounced.
  if (follower_) {
    follow(*follower_, look, glimpses);
  } else {
    search(look, glimpses);
  }
  if (!belief_.is_located()) follower_.reset();
  last_look_ = std::move(look);
  return belief_;
}

void JointEstimator::search(const Look& look, std::span<const Glimpse> glimpses) {
  constexpr double kReviewStep = 0.6;
  Trail* trail = trail_ ? &*trail_ : &begin_trail();
  const bool has_begun = trail->progress() > 0;
  const Rigid2 motion = trail->add(look, glimpses);
  if (has_begun && last_look_ && conflict_between(*last_look_, look, motion) > kConflictOfJump) {
    trail = &begin_trail();
    trail->add(look, glimpses);
  }
  hear_partners(*trail);
  const size_t landmarks = trail->landmarks().size();
  if (trail->progress() >= next_review_ || landmarks > belief_.landmarks) {
    contest_.review(*trail);
    next_review_ = trail->progress() + kReviewStep;
  }
  belief_.landmarks = landmarks;
  belief_.rivals = contest_.rivals(*trail);
  if (contest_.is_decided(*trail)) {
    const Rival& best = belief_.rivals[0];
    Follower& follower = follower_.emplace(chart_.floor_of(best.storey), best.pose);
    agreement_ = follower.update(look, {}, {});
    doubt_ = 0;
    belief_ = {RobotState::kLocated, {follower.rival()}, follower.covariance()};
    plan_from_trail_ = follower.rival().pose * trail->pose().inverse();
    trail_.reset();
  } else if (belief_.state != RobotState::kLost) {
    belief_.state = contest_.presence() > 0.5 ? RobotState::kAmbiguous : RobotState::kSearching;
  }
}

Rigid2 JointEstimator::motion_to(const Look& look, const Look& last,
                                 std::span<const Glimpse> glimpses) {
  constexpr double kLongestStep = 2;  // Metres.
  const Rigid2 wheels =
      last.odometry && look.odometry ? last.odometry->inverse() * *look.odometry : Rigid2();
  const bool has_wheels =
      last.odometry && look.odometry && wheels.translation().norm() < kLongestStep;
  const bool needs_trail = !has_wheels || agreement_ < (trail_ ? kStrongAgreement : kWeakAgreement);
  if (!needs_trail && !jolt_) trail_.reset();
  if (needs_trail && !trail_) {
    begin_trail().add(last, {});
    next_review_ = 2;
  }
  const Rigid2 tracked = trail_ ? trail_->add(look, glimpses) : wheels;
  return needs_trail ? tracked : wheels;
}

void JointEstimator::follow(Follower& follower, const Look& look,
                            std::span<const Glimpse> glimpses) {
  constexpr double kLeastAgreement = 0.1;
  constexpr double kMostDoubt = 0.25;  // Metres driven, times the shortfall in agreement.
  constexpr double kTellingDrop = 0.08;
  constexpr double kCollapse = 0.55;
  constexpr double kJoltLead = 3;
  constexpr double kLongestSlide = 0.2;  // Metres sideways, from one scan to the next.
  constexpr double kVaguest = 0.6;       // Metres of standard deviation.
  if (!last_look_) return;
  const Look& last = *last_look_;
  const Rival before = follower.rival();
  const Rigid2 motion = motion_to(look, last, glimpses);
  const double agreement = follower.update(look, motion, glimpses);
  const Rival now = follower.rival();
  belief_ = {RobotState::kLocated, {now}, follower.covariance()};
  const Rigid2 step = before.pose.inverse() * now.pose;
  double conflict = conflict_between(last, look, step);
  // The pose may hop from a misplaced wall to a true one, though the robot did no such thing.
  if (conflict > kConflictOfJolt)
    conflict = std::min(conflict, conflict_between(last, look, motion));
  const bool has_slid = std::abs((motion.inverse() * step).translation().y()) > kLongestSlide &&
                        conflict_between(last, look, {motion.translation(), step.angle()}) >
                            conflict + kConflictOfJolt;
  if (conflict > kConflictOfJump || has_slid) return lose(now, kJumpedLogOdds);
  if (belief_.covariance.diagonal().head<2>().sum() > square(kVaguest))
    return lose(now, kDoubtedLogOdds);
  if (look.surface.empty()) return;
  if (conflict > (jolt_ ? jolt_->conflict : kConflictOfJolt) && agreement_ > kWeakAgreement) {
    const Jolt jolt{conflict, std::max(agreement_, jolt_ ? jolt_->agreement : 0)};
    begin_trail().add(look, glimpses);
    next_review_ = 0.6;
    jolt_ = jolt;
  }
  const double way = std::max(step.translation().norm() + std::abs(step.angle()) / 2,
                              0.1 * std::min(to_seconds(look.time - last.time), 1.0));
  agreement_ += 0.2 * (agreement - agreement_);
  doubt_ = std::max(0.0, doubt_ + way * (kLeastAgreement - agreement));
  if (doubt_ > kMostDoubt) return lose(now, kDoubtedLogOdds);
  if (jolt_ && agreement_ < jolt_->agreement - kCollapse) return lose(now, kDoubtedLogOdds);
  if (!trail_) return;
  if (trail_->progress() > 3) jolt_.reset();
  const bool has_dropped = jolt_ && agreement_ < jolt_->agreement - kTellingDrop;
  if ((has_dropped || agreement_ < kWeakAgreement) &&
      is_outdone(now, *trail_, has_dropped ? kJoltLead : kDoubtedLogOdds))
    belief_ = {RobotState::kLost};
}

// A poor fit may be clutter, or else the robot is somewhere like this. A search tells.
bool JointEstimator::is_outdone(const Rival& followed, const Trail& trail, double lead) {
  if (trail.progress() < next_review_) return false;
  next_review_ = trail.progress() + (jolt_ ? 0.6 : 3);
  const PoseHint here{followed.pose.translation(), 0.7, followed.pose.angle()};
  contest_.enter(followed.storey, followed.pose, trail);
  contest_.hint(here, lead, trail);
  contest_.review(trail);
  const std::vector<Rival> rivals = contest_.rivals(trail);
  return contest_.presence() > 0.5 &&
         (rivals[0].storey != followed.storey || !here.admits(rivals[0].pose));
}

}  // namespace onplan
