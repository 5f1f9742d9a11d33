#include "slam/visual/visual_map.h"

#include <algorithm>
#include <utility>

#include "core/quantile.h"

namespace onplan::visual {

int VisualMap::living(int point) const {
  while (point != kNone && points[point].sightings.empty()) point = points[point].successor;
  return point;
}

int VisualMap::add_keyframe(Keyframe keyframe) {
  const int index = static_cast<int>(keyframes.size());
  std::vector<Feature>& features = keyframes.emplace_back(std::move(keyframe)).view.features;
  for (int i = 0; i < std::ssize(features); ++i) {
    if (const int point = living(std::exchange(features[i].point, kNone)); point != kNone)
      link(point, {index, i});
  }
  return index;
}

int VisualMap::add_point(const Vec3& position) {
  points.push_back({position});
  return static_cast<int>(points.size()) - 1;
}

void VisualMap::link(int point, const Sighting& sighting) {
  int& slot = keyframes[sighting.keyframe].view.features[sighting.feature].point;
  if (slot == kNone) {
    std::vector<Sighting>& sightings = points[point].sightings;
    if (std::ranges::count(sightings, sighting.keyframe, &Sighting::keyframe) > 0) return;
    sightings.push_back(sighting);
    slot = point;
  } else if (slot != point) {
    const int older = std::min(slot, point);
    const int younger = std::max(slot, point);
    const std::vector<Sighting> moved = points[younger].sightings;
    give_up(younger);
    points[younger].successor = older;
    for (const Sighting& each : moved) link(older, each);
  }
}

void VisualMap::unlink(const Sighting& sighting) {
  const int point =
      std::exchange(keyframes[sighting.keyframe].view.features[sighting.feature].point, kNone);
  if (point == kNone) return;
  std::erase_if(points[point].sightings,
                [&](const Sighting& each) { return each.keyframe == sighting.keyframe; });
}

void VisualMap::give_up(int point) {
  for (const Sighting& each : std::exchange(points[point].sightings, {}))
    keyframes[each.keyframe].view.features[each.feature].point = kNone;
}

std::vector<int> VisualMap::count_shared(const View& view) const {
  std::vector<int> counts(keyframes.size());
  for (const Feature& feature : view.features) {
    if (feature.point == kNone) continue;
    for (const Sighting& each : points[feature.point].sightings) ++counts[each.keyframe];
  }
  return counts;
}

std::vector<int> VisualMap::sharing(const View& view, size_t most, int fewest) const {
  const std::vector<int> counts = count_shared(view);
  std::vector<int> found;
  for (int i = 0; i < std::ssize(counts); ++i) {
    if (counts[i] >= fewest) found.push_back(i);
  }
  std::ranges::sort(found, std::greater(),
                    [&](int index) { return std::pair(counts[index], index); });
  found.resize(std::min(found.size(), most));
  return found;
}

std::vector<int> VisualMap::points_of(std::span<const int> some_keyframes) const {
  std::vector<bool> is_listed(points.size());
  std::vector<int> found;
  for (const int keyframe : some_keyframes) {
    for (const Feature& feature : keyframes[keyframe].view.features) {
      if (feature.point == kNone || is_listed[feature.point]) continue;
      is_listed[feature.point] = true;
      found.push_back(feature.point);
    }
  }
  return found;
}

std::vector<int> VisualMap::keyframes_of(int piece) const {
  std::vector<int> found;
  for (int i = 0; i < std::ssize(keyframes); ++i) {
    if (keyframes[i].piece == piece) found.push_back(i);
  }
  return found;
}

double VisualMap::usual_range(const View& view, const Rigid3& pose) const {
  std::vector<double> ranges;
  for (const Feature& feature : view.features) {
    if (feature.point != kNone)
      ranges.push_back((points[feature.point].position - pose.translation()).norm());
  }
  return ranges.empty() ? 1 : median_of(std::move(ranges));
}

void VisualMap::move(std::span<const int> some_keyframes, std::span<const Similarity3> motions) {
  for (size_t i = 0; i < some_keyframes.size(); ++i) {
    Keyframe& keyframe = keyframes[some_keyframes[i]];
    keyframe.pose = nudged(motions[i] * keyframe.pose, Vec6::Zero());
    keyframe.growth *= motions[i].scale;
    for (const Feature& feature : keyframe.view.features) {
      if (feature.point == kNone) continue;
      MapPoint& point = points[feature.point];
      if (point.sightings[0].keyframe == some_keyframes[i])
        point.position = motions[i] * point.position;
    }
  }
}

void VisualMap::move(int piece, const Similarity3& motion) {
  const std::vector<int> all = keyframes_of(piece);
  move(all, std::vector(all.size(), motion));
}

}  // namespace onplan::visual
