#include "capture/range_scan.h"

namespace onplan {
namespace {

enum class Beam { kHit, kNoReturn, kInvalid };

// After REP 117, except that 0 is a no return, as on most low-cost lasers.
Beam classify(float range, const RangeScan& scan) {
  constexpr float kShortestRange = 0.02F;  // Hokuyo lasers put error codes below it.
  constexpr float kLongestRange = 500;
  const bool limit_declared = scan.max_range > scan.min_range;
  if (range == 0 || range > kLongestRange || (limit_declared && range >= scan.max_range)) {
    return Beam::kNoReturn;
  }
  return range >= kShortestRange && !(range < scan.min_range) ? Beam::kHit : Beam::kInvalid;
}

}  // namespace

void RangeCensus::add(const RangeScan& scan) {
  constexpr size_t kKept = 32;
  for (const float range : scan.ranges) {
    const Beam beam = classify(range, scan);
    hits_ += beam == Beam::kHit;
    no_returns_ += beam == Beam::kNoReturn;
    invalid_ += beam == Beam::kInvalid;
    if (beam != Beam::kHit || (longest_.size() == kKept && range < longest_.rbegin()->first))
      continue;
    ++longest_[range];
    if (longest_.size() > kKept) longest_.erase(std::prev(longest_.end()));
  }
}

// The longest true range of a recording is met a few times at most. A constant piles up, even if a
// stray reading lies beyond it.
std::pair<float, size_t> RangeCensus::constant() const {
  size_t beyond = 0;
  for (auto entry = longest_.begin(); entry != longest_.end(); beyond += entry++->second) {
    const auto& [range, count] = *entry;
    const size_t beside = beyond == 0 || std::next(entry) == longest_.end()
                              ? beyond
                              : beyond + std::next(entry)->second;
    if (count >= 20 && count >= hits_ / 5000 && count >= 50 * beside)
      return {range, count + beyond};
  }
  return {std::numeric_limits<float>::infinity(), 0};
}

Sweep to_sweep(const RangeScan& scan, float no_return_range, const Rigid3& base_from_laser,
               const Rigid2& motion) {
  Sweep sweep{.origin = base_from_laser.translation().head<2>()};
  const double turn = motion.angle();
  const auto beams = static_cast<double>(scan.ranges.size());
  for (size_t i = 0; i < scan.ranges.size(); ++i) {
    const float range = scan.ranges[i];
    if (classify(range, scan) != Beam::kHit || range >= no_return_range) continue;
    const auto beam = static_cast<double>(i);
    const Vec2 in_laser = range * unit_vector(scan.first_angle + beam * scan.angle_step);
    const Vec3 in_base = base_from_laser * Vec3(in_laser.x(), in_laser.y(), 0);
    const bool on_floor = in_base.z() < std::min(0.0, base_from_laser.translation().z()) - 0.02;
    if (on_floor) continue;
    const Rigid2 moved(motion.translation() * beam / beams, turn * beam / beams);
    sweep.hits.push_back(moved * Vec2(in_base.head<2>()));
  }
  return sweep;
}

}  // namespace onplan
