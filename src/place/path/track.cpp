#include "place/path/track.h"

#include <algorithm>
#include "core/quantile.h"

namespace onplan {
namespace {

// For each piece, whether the walker stood there for a while.
std::vector<bool> pauses_in(const Evidence& evidence) {
  constexpr double kLeastPause = 0.5;  // Seconds.
  std::vector<double> seconds(evidence.pieces.size());
  const std::vector<PathPose>& path = evidence.path;
  for (size_t i = 1; i < path.size(); ++i) {
    const int strides = std::max(path[i].piece - path[i - 1].piece, 1);
    for (int k = 0; k < strides; ++k)
      seconds[path[i - 1].piece + k] += to_seconds(path[i].time - path[i - 1].time) / strides;
  }
  const double longest = 1.5 * median_of(seconds) + kLeastPause;
  std::vector<bool> paused;
  paused.reserve(seconds.size());
  for (const double each : seconds) paused.push_back(evidence.walk->has_pace && each > longest);
  return paused;
}

}  // namespace

Track::Track(const Evidence& evidence, bool turned_over)
    : evidence_(evidence),
      walk_(evidence.walk.value_or(Walk())),
      turned_over_(turned_over),
      paused_(pauses_in(evidence)) {
  const Similarity2 side{.mirror = turned_over};
  Surface all;
  Box2 bounds;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    all.push_back({points_.emplace_back(side * evidence.poses[i].translation())});
    if (!strides_.emplace_back(side * evidence.pieces[i].stride).isZero(0))
      bounds.extend(points_.back());
  }
  index_ = SurfaceMap(std::move(all));
  radius_ = bounds.isEmpty() ? 0 : 0.4 * bounds.diagonal().norm();
}

std::pair<Vec2, size_t> Track::at(Nanoseconds time) const {
  const auto [point, piece] = evidence_.position_at(time);
  return {turned_over_ ? mirrored(point) : point, piece};
}

std::vector<PathStep> Track::steps(double scale) const {
  constexpr double kSameWay = 0.6;      // Metres.
  constexpr double kHalfBend = 0.45;    // Metres before and after a point that tell its bend.
  constexpr double kTurningBack = 2.2;  // Radians.
  const auto count = static_cast<int>(points_.size());
  const double stride = scale * (points_[1] - points_[0]).norm();
  const int half = std::max(1, static_cast<int>(std::lround(kHalfBend / stride)));
  std::vector<PathStep> steps(count);
  std::vector<int> halts{0};
  for (int i = 0; i < count; ++i) {
    if (strides_[i].isZero(0)) continue;
    const double reach = std::max(kSameWay / scale, 2 * strides_[i].norm());
    double passes = 0;
    for (const size_t other : index_.within(points_[i], reach))
      passes += strides_[other].norm() * (1 - (points_[other] - points_[i]).norm() / reach) / reach;
    const Vec2 before = points_[i] - points_[std::max(i - half, 0)];
    const Vec2 after = points_[std::min(i + half, count - 1)] - points_[i];
    const double angle = std::atan2(left_of(before).dot(after), before.dot(after));
    const bool is_last = i + 1 == count;
    const Vec2 chord = strides_[i] + (is_last ? Vec2(0, 0) : strides_[i + 1]);
    steps[i] = {scale * strides_[i].norm() / std::max(passes, 1.0),
                (chord.norm() > strides_[i].norm() ? chord : strides_[i]).normalized(),
                angle / half / std::max(passes, 1.0)};
    if (paused_[i] || is_last || std::abs(angle) > kTurningBack) halts.push_back(i);
  }
  for (const int i : halts) {
    const auto is_beside = [&](int other) { return std::abs(other - i) <= half; };
    steps[i].halt = 1 / static_cast<double>(std::ranges::count_if(halts, is_beside));
    for (int k = std::max(i - half, 0); k <= std::min(i + half, count - 1); ++k)
      steps[k].bend *= std::clamp(1.5 * std::abs(k - i) / half - 0.4, 0.0, 1.0);
  }
  return steps;
}

double Track::log_density_of(double scale) const {
  constexpr double kSpreadOfPace = 0.33;  // Of its logarithm.
  constexpr double kAnyScale = 0.2;
  constexpr double kOddClocks = 0.01;  // The share of paths that are time lapses, or ridden.
  if (!walk_.has_pace) return std::log(kAnyScale);
  return std::log(kOddClocks * kAnyScale +
                  (1 - kOddClocks) * std::exp(-square(std::log(scale) / kSpreadOfPace) / 2) /
                      (kSpreadOfPace * std::sqrt(2 * kPi)));
}

bool Track::has_odd_pace(double scale) const {
  return walk_.has_pace && (scale < 0.5 || scale > 2);
}

double Track::log_chance_of_side() const {
  return -std::log1p(std::exp(turned_over_ ? walk_.up_log_odds : -walk_.up_log_odds));
}

}  // namespace onplan
