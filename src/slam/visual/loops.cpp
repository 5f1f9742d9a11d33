#include "slam/visual/loops.h"

#include <algorithm>
#include <utility>

#include "core/quantile.h"
#include "slam/visual/bundle.h"
#include "slam/visual/locating.h"
#include "slam/visual/mapping.h"

namespace onplan::visual {
namespace {

// How much larger the earlier points lie, by the features that have both. None if they disagree.
std::optional<double> scale_between(const VisualMap& map, const Keyframe& keyframe,
                                    const View& found, const Rigid3& pose) {
  constexpr size_t kFewest = 12;
  constexpr double kWidestSpread = 1.25;
  std::vector<double> ratios;
  for (size_t i = 0; i < found.features.size(); ++i) {
    const int now = keyframe.view.features[i].point;
    const int then = found.features[i].point;
    if (now != kNone && then != kNone)
      ratios.push_back((map.points[then].position - pose.translation()).norm() /
                       (map.points[now].position - keyframe.pose.translation()).norm());
  }
  if (ratios.size() < kFewest ||
      quantile_of(ratios, 0.75) > kWidestSpread * quantile_of(ratios, 0.25))
    return std::nullopt;
  return median_of(ratios);
}

// Two rooms may be fitted alike. But tracking does not drift by the better part of its way.
bool could_be_drift(const VisualMap& map, const Revisit& revisit, bool is_metric) {
  const Keyframe& now = map.keyframes[revisit.keyframe];
  if (map.keyframes[revisit.known].piece != now.piece) return true;
  double way = 0;
  Vec3 last = now.pose.translation();
  for (int i = revisit.keyframe; i >= revisit.known; --i) {
    const Keyframe& each = map.keyframes[i];
    if (each.piece == now.piece)
      way += (each.pose.translation() - std::exchange(last, each.pose.translation())).norm();
  }
  const double shift =
      (revisit.correction * now.pose.translation() - now.pose.translation()).norm();
  return shift < (is_metric ? 0.06 : 0.25) * way + 0.1 * map.usual_range(now.view, now.pose) &&
         turn_of(revisit.correction.rigid.linear()).norm() < radians(is_metric ? 20 : 45);
}

// The younger piece moves, so that a saved map keeps its frame.
void merge_pieces(VisualMap& map, const Revisit& revisit) {
  const int own = map.keyframes[revisit.keyframe].piece;
  const int other = map.keyframes[revisit.known].piece;
  const Rigid3 pose = map.keyframes[revisit.keyframe].pose;
  const Similarity3& forward = revisit.correction;
  map.move(std::max(own, other),
           own > other ? forward : Similarity3::between(forward * pose, pose, 1 / forward.scale));
  for (const int each : map.keyframes_of(std::max(own, other)))
    map.keyframes[each].piece = std::min(own, other);
}

}  // namespace

std::optional<Revisit> find_revisit(const VisualMap& map, const Camera& camera,
                                    const PlaceIndex& index, int keyframe, bool is_metric) {
  constexpr size_t kTried = 2;
  constexpr int kFewestShared = 3;
  const Keyframe& now = map.keyframes[keyframe];
  // Tracking finds the points of its neighbours' neighbours by itself.
  std::vector<bool> is_near(map.keyframes.size());
  for (const int near : map.sharing(now.view, map.keyframes.size(), kFewestShared))
    is_near[near] = true;
  for (const int known :
       index.likeliest(now.view.descriptors, kTried, [&](int each) { return !is_near[each]; })) {
    View found{.features = now.view.features, .descriptors = now.view.descriptors};
    const std::optional<Fix> fix = Locator(map, camera).recognise(found, map.keyframes[known].view);
    if (!fix || is_near[map.sharing(found, 1).front()]) continue;
    const std::optional<double> scale = scale_between(map, now, found, fix->pose);
    if (!scale || (is_metric && std::abs(*scale - 1) > 0.15)) continue;
    const Revisit revisit{keyframe, known,
                          Similarity3::between(now.pose, fix->pose, is_metric ? 1 : *scale)};
    if (could_be_drift(map, revisit, is_metric)) return revisit;
  }
  return std::nullopt;
}

bool confirms(const VisualMap& map, const Revisit& earlier, const Revisit& later) {
  constexpr int kLongestWait = 3;  // Keyframes.
  const Keyframe& now = map.keyframes[later.keyframe];
  const Rigid3 apart = (earlier.correction * now.pose).inverse() * (later.correction * now.pose);
  return later.keyframe - earlier.keyframe <= kLongestWait &&
         map.keyframes[earlier.keyframe].piece == now.piece &&
         map.keyframes[earlier.known].piece == map.keyframes[later.known].piece &&
         turn_of(apart.linear()).norm() < radians(3) &&
         apart.translation().norm() <
             0.1 * later.correction.scale * map.usual_range(now.view, now.pose);
}

void join(VisualMap& map, const Camera& camera, const Revisit& revisit, bool is_metric) {
  constexpr size_t kNeighbours = 10;
  const std::vector<int> here = map.sharing(map.keyframes[revisit.keyframe].view, kNeighbours);
  const std::vector<int> there = map.sharing(map.keyframes[revisit.known].view, kNeighbours);
  if (map.keyframes[revisit.keyframe].piece == map.keyframes[revisit.known].piece) {
    spread_correction(map, revisit, is_metric);
  } else {
    merge_pieces(map, revisit);
  }
  for (int round = 0; round < 2; ++round) {
    for (const int each : here) fuse(map, camera, map.points_of(there), each);
    adjust_bundle(map, here);
  }
}

}  // namespace onplan::visual
