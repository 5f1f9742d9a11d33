// Posts: columns so slender that only single returns show where they stand.
#include <algorithm>

#include "core/parallel.h"
#include "core/segment_index.h"
#include "inspect/comparison.h"
#include "inspect/returns.h"

namespace onplan {
namespace {

constexpr double kPostReach = 0.3;   // Metres from its planned place.
constexpr double kPostBand = 0.045;  // Metres by which a return may miss it.

class PostFinder {
 public:
  PostFinder(const Member& post, Surface returns, double swell)
      : post_(post), returns_(std::move(returns)) {
    for (const Segment& side : edges_of(post.element->outline))
      sides_.push_back({side.from + swell * side.outwards(), side.to + swell * side.outwards()});
  }

  // The shift at which most returns lie on it, with none just beside it as on a box's corner.
  std::optional<Vec2> find() const {
    constexpr double kStep = 0.02;
    constexpr int kSteps = kPostReach / kStep;
    double most = 3;
    std::optional<Vec2> best;
    for (int x = -kSteps; x <= kSteps; ++x) {
      for (int y = -kSteps; y <= kSteps; ++y) {
        const Vec2 shift = kStep * Vec2(x, y);
        const double votes = votes_for(shift) * (1 - shift.norm());
        if (votes <= most) continue;
        most = votes;
        best = shift;
      }
    }
    const auto is_at_home = [&](const SurfacePoint& point) {
      return miss_of(point, {0, 0}) < kPostBand;
    };
    const auto is_left_behind = [&](const SurfacePoint& point) {
      return is_at_home(point) && miss_of(point, *best) > 2 * kPostBand;
    };
    return best && std::ranges::count_if(returns_, is_left_behind) < 3 ? best : std::nullopt;
  }

  // The mean and the covariance of the shifts near `rough`, by their likelihood.
  std::pair<Vec2, Eigen::Matrix2d> spread_about(const Vec2& rough) const {
    constexpr double kStep = 0.005;
    constexpr int kSteps = 14;
    constexpr double kSigma = 0.018;
    constexpr double kMostIndependent = 20;  // Returns.
    Surface own;
    std::ranges::copy_if(returns_, std::back_inserter(own), [&](const SurfacePoint& point) {
      return miss_of(point, rough) < kPostBand;
    });
    const double share = std::min(1.0, kMostIndependent / static_cast<double>(own.size()));
    Mat3 moments = Mat3::Zero();
    for (int x = -kSteps; x <= kSteps; ++x) {
      for (int y = -kSteps; y <= kSteps; ++y) {
        const Vec3 step(kStep * x, kStep * y, 1);
        double cost = 0;
        for (const SurfacePoint& point : own)
          cost += square(std::min(miss_of(point, rough + step.head<2>()) / kSigma, 4.0));
        moments += std::exp(-share * cost / 2) * step * step.transpose();
      }
    }
    moments /= moments(2, 2);
    const Vec2 mean = moments.topRightCorner<2, 1>();
    return {rough + mean, moments.topLeftCorner<2, 2>() - mean * mean.transpose()};
  }

  // The share of its outline that has returns near it.
  double seen_at(const Vec2& shift) const {
    double seen = 0;
    double length = 0;
    for (const Segment& side : sides_) {
      length += side.length();
      seen += side.length() * std::ranges::any_of(returns_, [&](const SurfacePoint& point) {
                return point.normal.dot(side.outwards()) > 0.2 &&
                       side.distance_to(point.position - shift) < kPostBand;
              });
    }
    return seen / length;
  }

 private:
  double miss_of(const SurfacePoint& point, const Vec2& shift) const {
    double least = INFINITY;
    for (const Segment& side : sides_) {
      if (point.normal.dot(side.outwards()) > 0)
        least = std::min(least, side.distance_to(point.position - shift));
    }
    return least;
  }

  double votes_for(const Vec2& shift) const {
    constexpr double kClearance = 0.14;  // Metres round it.
    const Rectangle zone{Rigid2(shift, 0) * post_.box.pose,
                         post_.box.size.array() + 2 * kClearance};
    double votes = 0;
    for (const SurfacePoint& point : returns_) {
      if (!zone.contains(point.position)) continue;
      const double miss = miss_of(point, shift) / kPostBand;
      votes += miss < 1 ? 1 - square(miss) : -3;
    }
    return votes;
  }

  const Member& post_;
  Surface returns_;
  std::vector<Segment> sides_;
};

void measure_post(const Comparison& comparison, size_t index, const Returns& returns,
                  const SegmentIndex& others, Deviation& deviation) {
  constexpr size_t kMostReturns = 200;
  const Member& post = comparison.members[index];
  const Vec2& middle = post.box.pose.translation();
  const std::vector<size_t> near = returns.points.within(middle, kPostReach + post.box.size.x());
  Surface free;
  for (size_t k = 0; k < near.size(); k += 1 + near.size() / kMostReturns) {
    const SurfacePoint& point = returns.points.points()[near[k]];
    const auto explains = [&](const Segment* edge) {
      return edge->distance_to(point.position) < kPostBand &&
             !Rectangle{post.box.pose, post.box.size.array() + 0.002}.contains(edge->middle());
    };
    if (std::ranges::none_of(others.near({point.position, point.position}, kPostBand), explains))
      free.push_back(point);
  }
  const PostFinder finder(post, std::move(free), comparison.adjustment.swell);
  const std::optional<Vec2> rough = finder.find();
  // What is seen of a post against a wall is taken for that wall, and then something else may fit.
  if (!rough || (deviation.offset &&
                 (*rough - deviation.offset->value * deviation.direction).norm() > 2 * kPostBand))
    return;
  const auto [shift, covariance] = finder.spread_about(*rough);
  const Vec2 direction = shift.normalized();
  const double of_pose =
      comparison.adjustment.sigma_at(returns.piece_of[near.front()], middle, direction);
  deviation.direction = direction;
  deviation.offset = {shift.norm(), std::hypot(std::sqrt(direction.dot(covariance * direction)),
                                               of_pose, comparison.shared_sigma())};
  deviation.rotation.reset();
  deviation.built = Rigid2(shift, 0) * deviation.planned;
  deviation.seen = finder.seen_at(shift);
  deviation.remark.clear();
  judge_offset(comparison.options.tolerance, deviation);
}

}  // namespace

void measure_posts(const Comparison& comparison, std::span<Deviation> of_members) {
  std::vector<size_t> posts;
  Surface middles;
  Region standing;
  for (size_t i = 0; i < of_members.size(); ++i) {
    const Member& member = comparison.members[i];
    if (member.is_post() && member.is_judged() && !member.sides.empty()) {
      posts.push_back(i);
      middles.push_back({member.box.pose.translation()});
      append(standing, of_members[i].planned);
    } else if (member.element->is_obstacle() && !of_members[i].is_gone()) {
      append(standing, of_members[i].outline());
    }
  }
  if (posts.empty()) return;
  const Returns returns = returns_near(comparison.evidence, comparison.adjustment.placement,
                                       std::move(middles), 2 * kPostReach);
  const SegmentIndex edges(edges_of(standing));
  parallel_for(posts.size(), [&](size_t i) {
    measure_post(comparison, posts[i], returns, edges, of_members[posts[i]]);
  });
}

}  // namespace onplan
