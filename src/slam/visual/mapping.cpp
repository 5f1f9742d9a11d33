#include "slam/visual/mapping.h"

#include <algorithm>
#include <numeric>

#include "core/quantile.h"
#include "slam/visual/bundle.h"
#include "slam/visual/locating.h"
#include "slam/visual/pull.h"
#include "slam/visual/two_views.h"

namespace onplan::visual {
namespace {

constexpr double kLeastParallax = radians(0.9);

// A measured range that is uncertain by more than a tenth needs a second view.
bool has_range(const Feature& feature) { return feature.nearness > 10 * feature.nearness_sigma; }

int next_piece(const VisualMap& map) { return static_cast<int>(map.keyframes.size()); }

View without_points(View view) {
  for (Feature& feature : view.features) feature.point = kNone;
  return view;
}

void add_measured_points(VisualMap& map, int index) {
  const Keyframe& keyframe = map.keyframes[index];
  for (int i = 0; i < std::ssize(keyframe.view.features); ++i) {
    const Feature& feature = keyframe.view.features[i];
    if (feature.point == kNone && has_range(feature))
      map.link(map.add_point(keyframe.pose * (feature.bearing / feature.nearness).cast<double>()),
               {index, i});
  }
}

void add_points_between(VisualMap& map, int first, int second, std::span<const Match> matches) {
  const Keyframe& a = map.keyframes[first];
  const Keyframe& b = map.keyframes[second];
  for (const Match& match : matches) {
    const Feature& feature = a.view.features[match.first];
    const auto position = triangulate(a.pose, feature, b.pose, b.view.features[match.second],
                                      std::max(kLeastParallax, 5.0 * feature.sigma));
    if (!position) continue;
    const int point = map.add_point(*position);
    map.link(point, {second, match.second});
    map.link(point, {first, match.first});
  }
}

// What is left of the features' motion once the best turn is taken out.
double parallax_of(const View& first, const View& last, const RelativePose& relative) {
  const auto bearings = [&](const Match& match) {
    return std::pair<Vec3, Vec3>(first.features[match.first].bearing.cast<double>(),
                                 last.features[match.second].bearing.cast<double>());
  };
  Mat3 turn = relative.first_from_second.linear();
  for (int step = 0; step < 3; ++step) {
    Mat3 curvature = Mat3::Zero();
    Vec3 slope(0, 0, 0);
    for (const Match& match : relative.matches) {
      const auto [a, b] = bearings(match);
      curvature += Mat3::Identity() - a * a.transpose();
      slope += (turn * b).cross(a);
    }
    turn = rotation_of(curvature.inverse() * slope) * turn;
  }
  std::vector<double> misses;
  for (const Match& match : relative.matches)
    misses.push_back((bearings(match).first - turn * bearings(match).second).norm());
  return median_of(std::move(misses));
}

}  // namespace

std::optional<int> start_piece(VisualMap& map, const View& view) {
  constexpr std::ptrdiff_t kFewestPoints = 60;
  const Mat6 held =
      fit_sheets(view.sheet, Rigid3::Identity(), view.sheet, Rigid3::Identity(), 1).information;
  const bool has_shape = (held + 1e-3 * Mat6::Identity()).inverse().trace() < 1;
  if (std::ranges::count_if(view.features, has_range) < kFewestPoints && !has_shape)
    return std::nullopt;
  const int index = map.add_keyframe({.view = without_points(view), .piece = next_piece(map)});
  add_measured_points(map, index);
  return index;
}

std::optional<int> start_piece(VisualMap& map, const Camera& camera, const View& first,
                               const View& middle, const View& last,
                               std::span<const Match> matches) {
  constexpr size_t kFewestPoints = 60;
  constexpr double kLargestTurn = radians(15);
  constexpr double kLeastMotion = radians(0.8);
  constexpr double kUsualRange = 3;  // So that the unit is a metre of sorts.
  const RelativePose relative = find_relative_pose(first, last, matches);
  // In a quick turn, blur passes for parallax.
  const bool has_swung = !camera.sees_all_round() &&
                         turn_of(relative.first_from_second.linear()).norm() > kLargestTurn;
  if (relative.matches.size() < kFewestPoints || has_swung ||
      parallax_of(first, last, relative) < kLeastMotion)
    return std::nullopt;
  VisualMap trial;
  trial.add_keyframe({without_points(first)});
  trial.add_keyframe({without_points(last), relative.first_from_second});
  add_points_between(trial, 0, 1, relative.matches);
  adjust_piece(trial, 0);
  const View& seen = trial.keyframes[1].view;
  if (seen.count_matched() < std::max(kFewestPoints, relative.matches.size() / 3))
    return std::nullopt;
  View check = middle;
  const std::optional<Fix> fix = Locator(trial, camera).recognise(check, seen);
  if (!fix || 2 * fix->matched < seen.count_matched()) return std::nullopt;

  trial.move(0, {.scale = kUsualRange / trial.usual_range(seen, trial.keyframes[1].pose)});
  const int piece = next_piece(map);
  const int older = map.add_keyframe({without_points(first), trial.keyframes[0].pose, piece});
  const int newer = map.add_keyframe({without_points(last), trial.keyframes[1].pose, piece});
  add_points_between(map, older, newer,
                     match_on_epipolar_lines(map.keyframes[older].view, map.keyframes[newer].view,
                                             map.keyframes[newer].pose));
  return newer;
}

void fuse(VisualMap& map, const Camera& camera, std::span<const int> points, int keyframe) {
  constexpr Search kExact{.ratio = 0.85};
  const Keyframe& target = map.keyframes[keyframe];
  for (const auto& [feature, found] :
       match_by_projection(map, points, target.view, camera, target.pose, kExact)) {
    const int point = map.living(found);
    if (point == kNone ||
        !agrees(target.view.features[feature], target.pose, map.points[point].position))
      continue;
    // Two points are one only if the one that stays suits what saw the other.
    const int other = target.view.features[feature].point;
    const auto suits = [&](const Sighting& each) {
      return agrees(map.feature_of(each), map.keyframes[each.keyframe].pose,
                    map.points[std::min(point, other)].position);
    };
    if (other == kNone || suits(map.points[std::max(point, other)].sightings.front()))
      map.link(point, {keyframe, feature});
  }
}

int grow_map(VisualMap& map, const Camera& camera, Keyframe keyframe, std::optional<DepthTie> tie) {
  constexpr size_t kNeighbours = 7;
  const int index = map.add_keyframe(std::move(keyframe));
  if (tie) map.ties.push_back({tie->from, index, tie->pose, tie->information});
  const Keyframe& added = map.keyframes[index];
  std::vector<int> near = map.sharing(added.view, kNeighbours + 1, 5);
  std::erase(near, index);
  const size_t first_new = map.points.size();
  add_measured_points(map, index);
  const double range = map.usual_range(added.view, added.pose);
  for (const int other : near) {
    const Rigid3 relative = added.pose.inverse() * map.keyframes[other].pose;
    if (relative.translation().norm() > kLeastParallax * range / 2)
      add_points_between(map, index, other,
                         match_on_epipolar_lines(added.view, map.keyframes[other].view, relative));
  }
  std::vector<int> fresh(map.points.size() - first_new);
  std::iota(fresh.begin(), fresh.end(), first_new);
  for (const int other : near) {
    if (!map.keyframes[other].is_old) fuse(map, camera, fresh, other);
  }
  near.push_back(index);
  adjust_bundle(map, near);
  return index;
}

void mature(VisualMap& map, int keyframe) {
  View& view = map.keyframes[keyframe].view;
  View kept{view.time};
  for (size_t i = 0; i < view.features.size(); ++i) {
    const Feature& feature = view.features[i];
    if (feature.point == kNone) continue;
    std::vector<Sighting>& sightings = map.points[feature.point].sightings;
    // Any two rays on one epipolar plane meet, so they prove little.
    if (sightings.size() < (feature.nearness > 0 ? 2 : 3)) {
      map.give_up(feature.point);
      continue;
    }
    std::ranges::find(sightings, keyframe, &Sighting::keyframe)->feature =
        static_cast<int>(kept.features.size());
    kept.features.push_back(feature);
    kept.descriptors.push_back(view.descriptors[i]);
    if (!view.patches.empty()) kept.patches.push_back(view.patches[i]);
  }
  view = std::move(kept);
}

}  // namespace onplan::visual
