#include "slam/visual/locating.h"

#include <Eigen/Cholesky>

#include "slam/visual/pull.h"
#include "slam/visual/two_views.h"

namespace onplan::visual {
namespace {

constexpr size_t kFewestMatches = 15;

void assign(View& view, std::span<const Match> features_and_points) {
  for (Feature& feature : view.features) feature.point = kNone;
  for (const auto& [feature, point] : features_and_points) view.features[feature].point = point;
}

PoseEquations equations_of(const VisualMap& map, const View& view, const Rigid3& pose,
                           double slack) {
  PoseEquations sum;
  for (const Feature& feature : view.features) {
    if (feature.point != kNone)
      Pull(feature, pose, map.points[feature.point].position, slack).add_to(sum);
  }
  return sum;
}

void drop_disagreeing(const VisualMap& map, View& view, const Rigid3& pose) {
  for (Feature& feature : view.features) {
    if (feature.point != kNone && !agrees(feature, pose, map.points[feature.point].position))
      feature.point = kNone;
  }
}

Vec6 variances_of(const Mat6& information) {
  return (information + 1e-6 * Mat6::Identity()).inverse().diagonal();
}

// Many points in one small patch, or on one far wall, still leave a pose loose.
bool is_firm(const Mat6& information, double range) {
  constexpr double kLoosestShift = 0.01;  // As a share of the range.
  constexpr double kLoosestTurn = radians(0.5);
  const Vec6 variances = variances_of(information);
  return variances.minCoeff() > 0 && variances.head<3>().sum() < square(kLoosestShift * range) &&
         variances.tail<3>().sum() < square(kLoosestTurn);
}

std::vector<int> points_in(const VisualMap& map, const View& view) {
  std::vector<int> points;
  for (const Feature& feature : view.features) {
    if (const int point = map.living(feature.point); point != kNone) points.push_back(point);
  }
  return points;
}

}  // namespace

Rigid3 fit_pose(const VisualMap& map, View& view, Rigid3 pose, double slack) {
  constexpr int kLastSteps = 3;
  for (int left = kLastSteps; left > 0; slack = std::max(slack / 1.7, kUsualSlack)) {
    const PoseEquations sum = equations_of(map, view, pose, slack);
    pose = nudged(pose, -(sum.information + Mat6::Identity()).ldlt().solve(sum.gradient));
    left -= slack <= kUsualSlack;
  }
  drop_disagreeing(map, view, pose);
  return pose;
}

std::optional<Rigid3> Locator::pose_by_looks(View& view, const View& known) const {
  std::vector<Match> matches = match_by_looks(view, known, true);
  for (Match& match : matches) match.second = map_.living(known.features[match.second].point);
  assign(view, matches);
  const std::optional<Rigid3> rough = find_pose(map_, view);
  return rough ? std::optional(fit_pose(map_, view, *rough, 2 * kUsualSlack)) : std::nullopt;
}

// With a pose that is nearly right, all the points of the neighbourhood can be looked for.
std::optional<Fix> Locator::complete(View& view, const Rigid3& pose) const {
  constexpr size_t kNeighbours = 10;
  constexpr Search kNarrow{.radius = radians(0.3), .ratio = 0.9};
  if (3 * view.count_matched() < 2 * kFewestMatches) return std::nullopt;
  Fix fix;
  assign(view, match_by_projection(map_, map_.points_of(map_.sharing(view, kNeighbours)), view,
                                   camera_, pose, kNarrow, &fix.expected));
  fix.offered = view.count_matched();
  fix.pose = fit_pose(map_, view, pose, 2 * kUsualSlack);
  fix.matched = view.count_matched();
  const Mat6 information = equations_of(map_, view, fix.pose, kUsualSlack).information;
  fix.doubt = std::sqrt(std::abs(variances_of(information).head<3>().sum()));
  const bool holds = fix.matched >= kFewestMatches && 2 * fix.matched > fix.offered &&
                     is_firm(information, map_.usual_range(view, fix.pose));
  return holds ? std::optional(fix) : std::nullopt;
}

std::optional<Fix> Locator::follow(View& view, const View& close, const Rigid3& guess) const {
  constexpr Search kWide{.radius = radians(5), .ratio = 0.8};
  constexpr double kFirstSlack = 30;
  assign(view, match_by_projection(map_, points_in(map_, close), view, camera_, guess, kWide));
  const size_t offered = view.count_matched();
  const Rigid3 pose = fit_pose(map_, view, guess, kFirstSlack);
  if (view.count_matched() >= std::max(2 * kFewestMatches, offered / 2))
    return complete(view, pose);
  const std::vector<Feature> as_guessed = view.features;
  const size_t matched = view.count_matched();
  const std::optional<Rigid3> found = pose_by_looks(view, close);
  if (found && view.count_matched() > matched) return complete(view, *found);
  view.features = as_guessed;
  return 3 * matched > offered ? complete(view, pose) : std::nullopt;
}

std::optional<Fix> Locator::recognise(View& view, const View& known) const {
  constexpr size_t kFewestRecognised = 50;
  const std::optional<Rigid3> pose = pose_by_looks(view, known);
  if (!pose || view.count_matched() < kFewestMatches) return std::nullopt;
  std::optional<Fix> fix = complete(view, *pose);
  if (fix) fix = complete(view, fix->pose);
  const bool is_sure =
      fix && fix->matched >= kFewestRecognised &&
      static_cast<double>(fix->matched) >
          kRecognisedShare * static_cast<double>(std::min(fix->expected, view.features.size()));
  return is_sure ? fix : std::nullopt;
}

std::optional<Fix> Locator::follow_by_depth(View& view, const Keyframe& keyframe,
                                            const Rigid3& guess) const {
  constexpr int kSteps = 14;
  constexpr double kLeastAgreement = 0.75;
  constexpr double kUsualRange = 3;  // Metres.
  constexpr Search kMiddling{.radius = radians(1.5), .ratio = 0.8};
  if (view.sheet.empty() || keyframe.view.sheet.empty()) return std::nullopt;
  assign(view, {});
  Fix fix{guess};
  SheetFit depths;
  PoseEquations features;
  double reach = 0.2;
  for (int step = 0; step < kSteps; ++step, reach *= 0.7) {
    if (step == kSteps / 2)
      assign(view, match_by_projection(map_, points_in(map_, keyframe.view), view, camera_,
                                       fix.pose, kMiddling));
    if (step == kSteps - 1) drop_disagreeing(map_, view, fix.pose);
    depths = fit_sheets(view.sheet, fix.pose, keyframe.view.sheet, keyframe.pose, reach);
    features = equations_of(map_, view, fix.pose, kUsualSlack + 300 * reach);
    fix.pose = nudged(fix.pose, -(depths.information + features.information + 10 * Mat6::Identity())
                                     .ldlt()
                                     .solve(depths.gradient + features.gradient));
  }
  fix.matched = view.count_matched();
  fix.by_depth = depths.information;
  // A few features may agree by chance, along a wall.
  if (2 * fix.matched < kFewestMatches) features = {};
  const bool holds = depths.agreement > kLeastAgreement &&
                     is_firm(depths.information + features.information, kUsualRange);
  return holds ? std::optional(fix) : std::nullopt;
}

}  // namespace onplan::visual
