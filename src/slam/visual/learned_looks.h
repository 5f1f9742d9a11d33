// Describes features by a network that adapts to the scene while it is tracked (Xu, 2020, section
// 3.4.3). It learns by one step for each frame, so that the machine's speed does not matter.
#pragma once

#include "perceive/patch_network.h"
#include "slam/visual/visual_map.h"

namespace onplan::visual {

enum class Learning : std::uint8_t {
  kOffline,     ///< The weights stay as they are.
  kContinuous,  ///< Each step is on the newest frame's matches, and is used at once.
  kDiscrete,    ///< One frame's matches are learnt until all are right, and only then is that used.
};

class LearnedLooks {
 public:
  LearnedLooks(const PatchNetwork& network, Learning learning)
      : original_(network), pupil_(network), in_use_(network), learning_(learning) {}

  /// Tells the descriptors of these original weights from any other's. Never 0.
  std::uint32_t fingerprint() const;

  /// With the weights now in use.
  void describe(View& view) const { view.descriptors = in_use_.describe(view.patches); }

  /// From the view's verified matches with the keyframes.
  void learn(const View& view, const VisualMap& map);

  /// Describes the keyframes round the view anew, if the weights can have changed.
  void refresh(VisualMap& map, const View& view) const;

  /// Gives all keyframes the descriptors of the original weights, with which a later visit starts.
  void restore(VisualMap& map) const;

 private:
  std::vector<PatchPair> pairs_for(const View& view, const VisualMap& map);

  PatchNetwork original_;
  PatchNetwork pupil_;
  PatchNetwork in_use_;
  Learning learning_;
  Adam adam_;
  Random random_{1};
  std::vector<PatchPair> pairs_;
  int steps_on_pairs_ = 0;
};

}  // namespace onplan::visual
