#include "slam/visual/learned_looks.h"

#include "core/compression.h"

namespace onplan::visual {

std::uint32_t LearnedLooks::fingerprint() const { return crc32_of(original_.encode()) | 1; }

std::vector<PatchPair> LearnedLooks::pairs_for(const View& view, const VisualMap& map) {
  constexpr size_t kMostPairs = 96;
  std::vector<PatchPair> pairs;
  for (size_t i = 0; i < view.features.size(); ++i) {
    const int point = map.living(view.features[i].point);
    if (point == kNone) continue;
    const std::vector<Sighting>& sightings = map.points[point].sightings;
    const Sighting& other = sightings[random_.index(sightings.size())];
    const View& earlier = map.keyframes[other.keyframe].view;
    if (!earlier.patches.empty())
      pairs.push_back({view.patches[i], earlier.patches[other.feature], view.features[i].pixel.cast<double>()});
  }
  while (pairs.size() > kMostPairs) {
    pairs[random_.index(pairs.size())] = pairs.back();
    pairs.pop_back();
  }
  return pairs;
}

void LearnedLooks::learn(const View& view, const VisualMap& map) {
  constexpr float kRate = 2e-4F;
  constexpr float kHomeward = 0.005F;  // Of the way to the original weights, by which old places are known.
  constexpr size_t kFewestPairs = 16;
  constexpr int kLongestLesson = 20;  // Steps. One false match must not hold it up for ever.
  constexpr double kTurnedShare = 0.25;
  if (learning_ == Learning::kOffline) return;
  if (steps_on_pairs_ == 0) pairs_ = pairs_for(view, map);
  if (pairs_.size() < kFewestPairs) return;
  std::vector<PatchPair> varied = pairs_;
  for (PatchPair& pair : varied) {
    if (random_.chance(kTurnedShare)) turn_at_random(pair, random_);
  }
  const PatchNetwork::Lesson lesson = pupil_.lesson_from(varied);
  pupil_.weights += kRate * adam_.step(lesson.gradient) + kHomeward * (original_.weights - pupil_.weights);
  if (learning_ == Learning::kDiscrete && lesson.accuracy < 0.999 && ++steps_on_pairs_ < kLongestLesson) return;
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
