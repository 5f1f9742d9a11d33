#include "slam/visual/two_views.h"

#include <opencv2/calib3d.hpp>

#include "core/random.h"
#include "slam/visual/pull.h"

namespace onplan::visual {
namespace {

constexpr double kLeeway = 2;  // Standard deviations by which a match may miss.

cv::Point2d on_plane(const Vec3& bearing) {
  return {bearing.x() / bearing.z(), bearing.y() / bearing.z()};
}

Mat3 to_matrix(const cv::Mat& matrix) { return Mat3(cv::Matx33d(matrix).val).transpose(); }
Vec3 to_vector(const cv::Mat& vector) { return Vec3(vector.ptr<double>()); }

// The ranges at which two rays pass each other most closely.
Vec2 ranges_of(const Vec3& first, const Vec3& second, const Vec3& baseline) {
  const double cosine = first.dot(second);
  return Vec2(first.dot(baseline) - cosine * second.dot(baseline),
              cosine * first.dot(baseline) - second.dot(baseline)) /
         (1 - square(cosine));
}

std::vector<Match> agreeing(const View& first, const View& second, std::span<const Match> matches,
                            const Rigid3& first_from_second) {
  std::vector<Match> kept;
  for (const Match& match : matches) {
    const Feature& a = first.features[match.first];
    const Feature& b = second.features[match.second];
    const Vec3 own = a.bearing.cast<double>();
    const Vec3 other = first_from_second.linear() * b.bearing.cast<double>();
    const double tolerance = kLeeway * std::hypot(a.sigma, b.sigma);
    const bool is_ahead = (own - other).norm() < tolerance ||
                          ranges_of(own, other, first_from_second.translation()).minCoeff() > 0;
    if (is_ahead &&
        std::abs(own.dot(first_from_second.translation().cross(other).normalized())) < tolerance)
      kept.push_back(match);
  }
  return kept;
}

// OpenCV wants a flat picture, so the camera is turned to face the three points.
std::vector<Rigid3> poses_through(const VisualMap& map,
                                  const std::array<const Feature*, 3>& three) {
  const Vec3 ahead =
      (three[0]->bearing + three[1]->bearing + three[2]->bearing).cast<double>().normalized();
  const Mat3 facing =
      rotation_of(ahead.cross(Vec3::UnitZ()).normalized() * angle_between(ahead, Vec3::UnitZ()));
  std::vector<cv::Point3d> points;
  std::vector<cv::Point2d> spots;
  for (const Feature* feature : three) {
    const Vec3 way = facing * feature->bearing.cast<double>();
    if (way.z() < 0.2) return {};
    const Vec3& point = map.points[feature->point].position;
    points.emplace_back(point.x(), point.y(), point.z());
    spots.push_back(on_plane(way));
  }
  std::vector<cv::Mat> turns;
  std::vector<cv::Mat> shifts;
  cv::solveP3P(points, spots, cv::Matx33d::eye(), cv::noArray(), turns, shifts, cv::SOLVEPNP_AP3P);
  std::vector<Rigid3> poses;
  for (size_t i = 0; i < turns.size(); ++i)
    poses.push_back(
        (Eigen::Translation3d(to_vector(shifts[i])) * Rigid3(rotation_of(to_vector(turns[i]))))
            .inverse() *
        Rigid3(facing));
  return poses;
}

}  // namespace

std::optional<Vec3> triangulate(const Rigid3& first_pose, const Feature& first,
                                const Rigid3& second_pose, const Feature& second,
                                double least_parallax) {
  const Vec3 a = first_pose.linear() * first.bearing.cast<double>();
  const Vec3 b = second_pose.linear() * second.bearing.cast<double>();
  if (a.cross(b).norm() < least_parallax) return std::nullopt;
  const Vec2 ranges = ranges_of(a, b, second_pose.translation() - first_pose.translation());
  const Vec3 point =
      (first_pose.translation() + ranges[0] * a + second_pose.translation() + ranges[1] * b) / 2;
  const bool is_sound = ranges.minCoeff() > 0 && agrees(first, first_pose, point) &&
                        agrees(second, second_pose, point);
  return is_sound ? std::optional(point) : std::nullopt;
}

RelativePose find_relative_pose(const View& first, const View& second,
                                std::span<const Match> matches) {
  constexpr size_t kFewest = 12;
  constexpr double kSteepest = 0.4;  // Bearings behind the camera land on its plane just as well.
  std::vector<cv::Point2d> own;
  std::vector<cv::Point2d> others;
  double sigma = 1;
  for (const Match& match : matches) {
    const Vec3 a = first.features[match.first].bearing.cast<double>();
    const Vec3 b = second.features[match.second].bearing.cast<double>();
    if (std::min(std::abs(a.z()), std::abs(b.z())) < kSteepest) continue;
    own.push_back(on_plane(a));
    others.push_back(on_plane(b));
    sigma = std::min<double>(sigma, first.features[match.first].sigma);
  }
  if (own.size() < kFewest) return {};
  const cv::Mat essential = cv::findEssentialMat(others, own, cv::Matx33d::eye(), cv::USAC_ACCURATE,
                                                 0.999, kLeeway * sigma, 500);
  if (essential.rows != 3) return {};
  std::array<cv::Mat, 2> turns;
  cv::Mat shift;
  cv::decomposeEssentialMat(essential, turns[0], turns[1], shift);
  RelativePose best;
  for (const cv::Mat& turn : turns) {
    for (const double way : {1, -1}) {
      const Rigid3 pose = Eigen::Translation3d(way * to_vector(shift)) * Rigid3(to_matrix(turn));
      std::vector<Match> kept = agreeing(first, second, matches, pose);
      if (kept.size() > best.matches.size()) best = {pose, std::move(kept)};
    }
  }
  return best;
}

std::optional<Rigid3> find_pose(const VisualMap& map, const View& view) {
  constexpr size_t kFewest = 10;
  constexpr double kMostTrials = 200;
  std::vector<const Feature*> matched;
  for (const Feature& feature : view.features) {
    if (feature.point != kNone) matched.push_back(&feature);
  }
  if (matched.size() < kFewest) return std::nullopt;
  Random random(1);
  std::optional<Rigid3> best;
  size_t most = kFewest - 1;
  double needed = kMostTrials;
  for (int trial = 0; trial < needed; ++trial) {
    const auto any = [&] { return matched[random.index(matched.size())]; };
    for (const Rigid3& pose : poses_through(map, {any(), any(), any()})) {
      const size_t count = std::ranges::count_if(matched, [&](const Feature* feature) {
        return squared_miss(*feature, pose, map.points[feature->point].position) <
               square(2 * kMostMiss);
      });
      if (count <= most) continue;
      std::tie(most, best) = std::pair(count, pose);
      needed = std::min(
          kMostTrials,
          10 * std::pow(static_cast<double>(matched.size()) / static_cast<double>(count), 3));
    }
  }
  return best;
}

}  // namespace onplan::visual
