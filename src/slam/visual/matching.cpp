#include "slam/visual/matching.h"

#include <algorithm>

#include "slam/visual/pull.h"

namespace onplan::visual {
namespace {

// The likest feature of a view, and how like the next is. One spot is often found at two sizes,
// and is not its own rival.
class Likest {
 public:
  explicit Likest(const View& view) : view_(view) {}

  void offer(int feature, int unlikeness) {
    if (unlikeness >= next_) return;
    const bool is_rival =
        index == kNone ||
        (view_.features[feature].bearing - view_.features[index].bearing).norm() >
            kMostMiss * std::max(view_.features[feature].sigma, view_.features[index].sigma);
    if (is_rival) next_ = std::max(unlikeness, least);
    if (unlikeness < least) std::tie(index, least) = std::pair(feature, unlikeness);
  }

  bool is_clear(double ratio) const { return least < kUnlike && least < ratio * next_; }

  int index = kNone;
  int least = 10 * kUnlike;

 private:
  const View& view_;
  int next_ = 10 * kUnlike;
};

// Each feature of a view goes to the likest of those that want it.
class Claims {
 public:
  explicit Claims(const View& view) : claims_(view.features.size(), {kUnlike, kNone}) {}

  void add(const Likest& likest, int claimant, double ratio) {
    if (likest.is_clear(ratio))
      claims_[likest.index] = std::min(claims_[likest.index], {likest.least, claimant});
  }

  std::vector<Match> matches() const {
    std::vector<Match> all;
    for (int i = 0; i < std::ssize(claims_); ++i) {
      if (claims_[i].second != kNone) all.push_back({i, claims_[i].second});
    }
    return all;
  }

 private:
  std::vector<std::pair<int, int>> claims_;
};

bool are_of_a_size(double a, double b) {
  constexpr double kLargestRatio = 1.7;
  return a < kLargestRatio * b && b < kLargestRatio * a;
}

}  // namespace

std::vector<Match> match_by_looks(const View& first, const View& second, bool placed_only) {
  constexpr double kRatio = 0.82;
  Claims claims(first);
  for (int k = 0; k < std::ssize(second.features); ++k) {
    if (placed_only && second.features[k].point == kNone) continue;
    Likest likest(first);
    for (int i = 0; i < std::ssize(first.features); ++i)
      likest.offer(i, difference(first.descriptors[i], second.descriptors[k]));
    claims.add(likest, k, kRatio);
  }
  return claims.matches();
}

std::vector<Match> match_on_epipolar_lines(const View& first, const View& second,
                                           const Rigid3& first_from_second) {
  constexpr double kRatio = 0.8;
  constexpr float kWidestParallax = 0.8F;  // Its cosine.
  const Eigen::Vector3f baseline = first_from_second.translation().normalized().cast<float>();
  const Eigen::Matrix3f turn = first_from_second.linear().cast<float>();
  std::vector<int> open;
  for (int i = 0; i < std::ssize(first.features); ++i) {
    if (first.features[i].point == kNone) open.push_back(i);
  }
  Eigen::Matrix<float, Eigen::Dynamic, 3> bearings(open.size(), 3);
  for (int i = 0; i < bearings.rows(); ++i) bearings.row(i) = first.features[open[i]].bearing;
  Claims claims(first);
  Eigen::VectorXf misses;
  for (int k = 0; k < std::ssize(second.features); ++k) {
    const Feature& feature = second.features[k];
    if (feature.point != kNone) continue;
    const Eigen::Vector3f way = turn * feature.bearing;
    misses = bearings.lazyProduct(baseline.cross(way).normalized()).cwiseAbs();
    Likest likest(first);
    for (int i = 0; i < misses.size(); ++i) {
      if (misses[i] > kMostMiss * feature.sigma) continue;
      const Feature& other = first.features[open[i]];
      if (other.bearing.dot(way) > kWidestParallax && are_of_a_size(other.sigma, feature.sigma))
        likest.offer(open[i], difference(first.descriptors[open[i]], second.descriptors[k]));
    }
    claims.add(likest, k, kRatio);
  }
  return claims.matches();
}

std::vector<Match> match_by_projection(const VisualMap& map, std::span<const int> points,
                                       const View& view, const Camera& camera, const Rigid3& pose,
                                       const Search& search, size_t* expected) {
  constexpr double kWidestTurn = 0.6;  // The cosine of the angle between two views of a point.
  const FeatureGrid grid(view, camera);
  const Rigid3 camera_from_map = pose.inverse();
  Claims claims(view);
  for (const int index : points) {
    const MapPoint& point = map.points[index];
    const std::optional<Vec2> pixel = camera.project(camera_from_map * point.position);
    if (!pixel || point.sightings.empty()) continue;
    const auto place_of = [&](const Sighting& each) {
      return map.keyframes[each.keyframe].pose.translation();
    };
    const Sighting& nearest = *std::ranges::min_element(
        point.sightings, {},
        [&](const Sighting& each) { return (place_of(each) - pose.translation()).squaredNorm(); });
    const Vec3 then = point.position - place_of(nearest);
    const Vec3 now = point.position - pose.translation();
    if (then.dot(now) < kWidestTurn * then.norm() * now.norm()) continue;
    if (expected != nullptr) ++*expected;
    const double sigma = map.feature_of(nearest).sigma * then.norm() / now.norm();
    const Descriptor& looks = map.keyframes[nearest.keyframe].view.descriptors[nearest.feature];
    Likest likest(view);
    grid.for_each_near(*pixel, (search.radius + 1.5 * kMostMiss * sigma) / camera.pixel_angle(),
                       [&](int i) {
                         if (are_of_a_size(view.features[i].sigma, sigma))
                           likest.offer(i, difference(view.descriptors[i], looks));
                       });
    claims.add(likest, index, search.ratio);
  }
  return claims.matches();
}

}  // namespace onplan::visual
