#include "slam/visual/learned_looks.h"

#include "core/compression.h"

namespace onplan::visual {

std::uint32_t LearnedLooks::fingerprint() const { return crc32_of(original_.encode()) | 1; }

// Verified matches are those that the network gets right already. So each comes with the feature of
// the view that it was most nearly mistaken for, as a pair of its own.
std::vector<PatchPair> LearnedLooks::pairs_for(const View& view, const VisualMap& map) {
  constexpr size_t kMostMatches = 64;
  constexpr double kApart = 8;  // Pixels.
  std::vector<std::pair<size_t, Sighting>> matches;
  for (size_t i = 0; i < view.features.size(); ++i) {
    const int point = map.living(view.features[i].point);
    if (point == kNone) continue;
    const std::vector<Sighting>& sightings = map.points[point].sightings;
    const Sighting& other = sightings[random_.index(sightings.size())];
    if (!map.keyframes[other.keyframe].view.patches.empty()) matches.emplace_back(i, other);
  }
  while (matches.size() > kMostMatches) {
    matches[random_.index(matches.size())] = matches.back();
    matches.pop_back();
  }
  std::vector<PatchPair> pairs;
  const auto add = [&](size_t feature, const KeypointPatch& other) {
    pairs.push_back({view.patches[feature], other, view.features[feature].pixel.cast<double>()});
  };
  for (const auto& [own, other] : matches) {
    const View& earlier = map.keyframes[other.keyframe].view;
    std::pair<int, size_t> rival(10 * kUnlike, own);
    for (size_t i = 0; i < view.features.size(); ++i) {
      if ((view.features[i].pixel - view.features[own].pixel).norm() > kApart)
        rival = std::min(rival,
                         {difference(view.descriptors[i], earlier.descriptors[other.feature]), i});
    }
    add(own, earlier.patches[other.feature]);
    add(rival.second, view.patches[rival.second]);
  }
  return pairs;
}

void LearnedLooks::learn(const View& view, const VisualMap& map) {
  constexpr float kRate = 6e-4F;
  constexpr float kHomeward =
      0.005F;  // Of the way to the original weights, by which old places are known.
  constexpr size_t kFewestPairs = 16;
  constexpr int kLongestLesson = 20;  // Steps. One false match must not hold it up for ever.
  constexpr double kTurnedShare = 0.1;
  if (learning_ == Learning::kOffline) return;
  if (steps_on_pairs_ == 0) pairs_ = pairs_for(view, map);
  if (pairs_.size() < kFewestPairs) return;
  std::vector<PatchPair> varied = pairs_;
  for (PatchPair& pair : varied) {
    if (random_.chance(kTurnedShare)) turn_at_random(pair, random_);
  }
  const PatchNetwork::Lesson lesson = pupil_.lesson_from(varied);
  pupil_.weights +=
      kRate * adam_.step(lesson.gradient) + kHomeward * (original_.weights - pupil_.weights);
  if (learning_ == Learning::kDiscrete && lesson.accuracy < 0.999 &&
      ++steps_on_pairs_ < kLongestLesson)
    return;
  steps_on_pairs_ = 0;
  in_use_ = pupil_;
}

void LearnedLooks::refresh(VisualMap& map, const View& view) const {
  constexpr size_t kNeighbours = 6;
  if (learning_ == Learning::kOffline) return;
  for (const int each : map.sharing(view, kNeighbours)) {
    if (View& own = map.keyframes[each].view; !own.patches.empty()) describe(own);
  }
}

void LearnedLooks::restore(VisualMap& map) const {
  for (Keyframe& keyframe : map.keyframes) {
    if (View& own = keyframe.view; learning_ != Learning::kOffline && !own.patches.empty())
      own.descriptors = original_.describe(own.patches);
    keyframe.view.patches = std::vector<KeypointPatch>();
  }
}

}  // namespace onplan::visual
