#include "capture/bag/odometry_track.h"

#include <algorithm>

namespace onplan {

OdometryTrack::OdometryTrack(const Timeline& timeline, const std::vector<Rigid2>& poses) {
  for (size_t i = 0; i < poses.size(); ++i) samples_.push_back({timeline.times[i], poses[i]});
  std::ranges::stable_sort(samples_, {}, &Sample::time);
}

std::optional<Rigid2> OdometryTrack::at(Nanoseconds time) const {
  constexpr Nanoseconds kLongestGap = 2 * kSecond;
  const auto after = std::ranges::lower_bound(samples_, time, {}, &Sample::time);
  if (after == samples_.end()) return std::nullopt;
  if (after->time == time) return after->pose;
  if (after == samples_.begin()) return std::nullopt;
  const Sample& before = after[-1];
  if (after->time - before.time > kLongestGap) return std::nullopt;
  return interpolate(before.pose, after->pose,
                     to_seconds(time - before.time) / to_seconds(after->time - before.time));
}

}  // namespace onplan
