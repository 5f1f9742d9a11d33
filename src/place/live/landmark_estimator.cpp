#include "place/live/landmark_estimator.h"

#include "place/live/patterns.h"

namespace onplan {
namespace {

constexpr size_t kFewestParticles = 500;
constexpr size_t kFewestLandmarks = 4;  // Three may match once by luck, if one of them is false.
constexpr double kClearMatch = 0.8;
constexpr double kCoarseRadius = 1;  // Metres.

}  // namespace

LandmarkEstimator::LandmarkEstimator(const ChartFloor& floor, std::uint64_t seed)
    : floor_(floor), particles_(floor, kFewestParticles, seed) {}

void LandmarkEstimator::hint(const PoseHint& hint) {
  particles_.spread_about(hint);
  if (belief_.is_located()) belief_ = {};
  tuning_since_ = travelled_;
}

const Belief& LandmarkEstimator::update(const Scan& scan, std::span<const Glimpse> glimpses) {
  constexpr double kShortestTuning = 2;  // Metres.
  if (!scan.odometry) return belief_ = {};
  const Rigid2 motion = belief_.is_located() ? Rigid2() : trail_.add(Look(scan), {});
  travelled_ += motion.translation().norm();
  for (Rival& rival : belief_.rivals) rival.pose = rival.pose * motion;
  if (tuning_since_) {
    Belief tuned = particles_.update(scan);
    if (tuned.is_located() && travelled_ > *tuning_since_ + kShortestTuning)
      belief_ = std::move(tuned);
    return belief_;
  }
  landmarks_.add(glimpses, trail_.pose(), travelled_);
  if (const std::vector<Glimpse> seen = landmarks_.confirmed(); seen.size() != belief_.landmarks)
    match(seen, trail_.pose());
  return belief_;
}

void LandmarkEstimator::match(std::span<const Glimpse> seen, const Rigid2& trail_from_base) {
  belief_ = {.landmarks = seen.size()};
  double total = 0;
  for (const PatternMatch& each : match_patterns(seen, floor_.landmarks)) {
    const Rigid2 pose =
        rectified(pose_from(each, trail_from_base), each, trail_from_base, *floor_.storey);
    const PoseHint about{pose.translation(), kCoarseRadius, pose.angle()};
    const auto is_same = [&](const Rival& other) { return about.admits(other.pose); };
    if (floor_.storey->is_outside(pose.translation()) ||
        std::ranges::any_of(belief_.rivals, is_same))
      continue;
    total +=
        belief_.rivals.emplace_back(Rival{floor_.index, pose, std::exp(-each.cost)}).probability;
  }
  for (Rival& rival : belief_.rivals) rival.probability /= total;
  if (!belief_.rivals.empty()) belief_.state = RobotState::kAmbiguous;
  if (seen.size() < kFewestLandmarks || belief_.rivals.empty()) return;
  const Rival& best = belief_.rivals[0];
  if (best.probability > kClearMatch)
    hint({best.pose.translation(), kCoarseRadius / 3, best.pose.angle()});
}

}  // namespace onplan
