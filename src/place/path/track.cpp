#include "place/path/track.h"

#include <algorithm>

namespace onplan {

Track::Track(const Evidence& evidence, bool turned_over)
    : evidence_(evidence), walk_(evidence.walk.value_or(Walk())), turned_over_(turned_over) {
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

std::vector<double> Track::weights(double scale) const {
  constexpr double kSameWay = 0.6;  // Metres.
  std::vector<double> weights(points_.size());
  for (size_t i = 0; i < points_.size(); ++i) {
    const double stride = strides_[i].norm();
    if (stride == 0) continue;
    const double reach = std::max(kSameWay / scale, 2 * stride);
    double passes = 0;
    for (const size_t other : index_.within(points_[i], reach))
      passes += strides_[other].norm() * (1 - (points_[other] - points_[i]).norm() / reach) / reach;
    weights[i] = scale * stride / std::max(passes, 1.0);
  }
  return weights;
}

double Track::log_density_of(double scale) const {
  constexpr double kSpreadOfPace = 0.35;  // Of its logarithm.
  constexpr double kAnyScale = 0.2;
  constexpr double kOddClocks = 0.03;  // The share of paths that are time lapses, or ridden.
  if (!walk_.has_pace) return std::log(kAnyScale);
  return std::log(kOddClocks * kAnyScale +
                  (1 - kOddClocks) * std::exp(-square(std::log(scale) / kSpreadOfPace) / 2) /
                      (kSpreadOfPace * std::sqrt(2 * kPi)));
}

double Track::log_chance_of_side() const {
  return -std::log1p(std::exp(turned_over_ ? walk_.up_log_odds : -walk_.up_log_odds));
}

}  // namespace onplan
