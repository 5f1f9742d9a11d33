#include "place/live/patterns.h"

namespace onplan {
namespace {

// The cost of adding a pair, if its distances and its angle to the last two agree.
std::optional<double> cost_of(const PatternMatch& match, const Vec2& seen,
                              const Landmark& planned) {
  constexpr double kSlack = 0.4;  // Metres, and then the odometry's share.
  constexpr double kDrift = 0.04;
  constexpr double kAngleSlack = radians(10);
  const auto& pairs = match.pairs;
  if (std::ranges::any_of(pairs, [&](const auto& pair) { return pair.second == &planned; }))
    return std::nullopt;
  double cost = 0;
  for (const auto& [other, its] : std::span(pairs).last(std::min<size_t>(pairs.size(), 2))) {
    const double miss = std::abs((seen - other).norm() - (planned.position - its->position).norm());
    if (miss > kSlack + kDrift * (seen - other).norm()) return std::nullopt;
    cost += miss;
  }
  if (pairs.size() < 2) return cost;
  const auto& [corner, planned_corner] = pairs[pairs.size() - 2];
  const Vec2 first = pairs.back().first - corner;
  const Vec2 second = seen - corner;
  const double miss = std::abs(wrap_angle(
      angle_of(second) - angle_of(first) - angle_of(planned.position - planned_corner->position) +
      angle_of(pairs.back().second->position - planned_corner->position)));
  return miss < kAngleSlack + kSlack / std::min(first.norm(), second.norm())
             ? std::optional(cost + miss)
             : std::nullopt;
}

// Their equation 13.
Rigid2 headed(const Vec2& position, const PatternMatch& match, const Rigid2& frame_from_base) {
  const auto& [seen, planned] = match.pairs.back();
  return {position,
          angle_of(planned->position - position) - angle_of(frame_from_base.inverse() * seen)};
}

}  // namespace

std::vector<PatternMatch> match_patterns(std::span<const Glimpse> seen,
                                         std::span<const Landmark> planned) {
  constexpr size_t kMostSeen = 8;
  constexpr size_t kFewestPairs = 3;
  constexpr double kCostOfFalse = 3;
  seen = seen.last(std::min(seen.size(), kMostSeen));
  const size_t most_false = seen.size() / 3;
  std::vector<PatternMatch> matches(1);
  for (size_t i = 0; i < seen.size(); ++i) {
    std::vector<PatternMatch> grown;
    for (const PatternMatch& match : matches) {
      if (i - match.pairs.size() < most_false) grown.push_back(match);
      for (const Landmark& landmark : planned) {
        if (landmark.kind != seen[i].kind) continue;
        if (const std::optional<double> cost = cost_of(match, seen[i].position, landmark)) {
          grown.push_back({match.pairs, match.cost + *cost});
          grown.back().pairs.emplace_back(seen[i].position, &landmark);
        }
      }
    }
    matches = std::move(grown);
  }
  size_t most = 0;
  for (const PatternMatch& match : matches) most = std::max(most, match.pairs.size());
  std::erase_if(matches, [&](const PatternMatch& match) {
    return match.pairs.size() < std::max(kFewestPairs + 1, most) - 1;
  });
  for (PatternMatch& match : matches)
    match.cost += kCostOfFalse * static_cast<double>(most - match.pairs.size());
  std::ranges::stable_sort(matches, {}, &PatternMatch::cost);
  return matches;
}

Rigid2 pose_from(const PatternMatch& match, const Rigid2& frame_from_base) {
  constexpr int kSteps = 8;
  // Three doors of one wall leave the side open, so the steps start from the rigid fit and keep
  // near.
  constexpr double kPullOfStart = 0.3;
  std::vector<Vec2> seen;
  std::vector<Vec2> planned;
  for (const auto& [position, landmark] : std::span(match.pairs).last(3)) {
    seen.push_back(frame_from_base.inverse() * position);
    planned.push_back(landmark->position);
  }
  const Vec2 start = fit_similarity(seen, planned, false).rigid.translation();
  Vec2 position = start;
  for (int step = 0; step < kSteps; ++step) {
    Eigen::Matrix2d hessian = kPullOfStart * Eigen::Matrix2d::Identity();
    Vec2 gradient = kPullOfStart * (position - start);
    for (size_t i = 0; i < seen.size(); ++i) {
      const Vec2 away = (position - planned[i]).normalized();
      hessian += away * away.transpose();
      gradient += ((position - planned[i]).norm() - seen[i].norm()) * away;
    }
    position -= hessian.inverse() * gradient;
  }
  return headed(position, match, frame_from_base);
}

// Their equation 17.
Rigid2 rectified(const Rigid2& pose, const PatternMatch& match, const Rigid2& frame_from_base,
                 const Storey& storey) {
  constexpr double kNearest = 0.3;  // Metres.
  const auto& [seen, planned] = match.pairs.back();
  const Vec2 to_landmark = (planned->position - pose.translation()).normalized();
  // A pose just behind a wall belongs on the side from which the landmark could be seen.
  const SurfacePoint* face =
      storey.faces.nearest({pose.translation(), to_landmark, false}, kNearest);
  if (face == nullptr) return pose;
  const Vec2 along = left_of(face->normal);
  const Vec2 clear =
      pose.translation() +
      (kNearest - face->normal.dot(pose.translation() - face->position)) * face->normal;
  const Vec2 from_landmark = clear - planned->position;
  const double range = (frame_from_base.inverse() * seen).norm();
  const double run =
      std::sqrt(std::max(square(range) - square(from_landmark.dot(face->normal)), 0.0));
  const double now = from_landmark.dot(along);
  return headed(clear + (std::copysign(run, now) - now) * along, match, frame_from_base);
}

}  // namespace onplan
