// Keyframe SLAM, one view after another. It does all its work in the call, so that the result does
// not depend on the machine's speed.
#pragma once

#include <deque>

#include "slam/visual/camera_map.h"
#include "slam/visual/learned_looks.h"
#include "slam/visual/locating.h"
#include "slam/visual/loops.h"

namespace onplan::visual {

enum class Mode : std::uint8_t {
  kMapping,
  kLocalization,  ///< The map is left as it is.
  kRenewing,      ///< Mapping that makes keyframes even where an earlier visit has some.
};

class Slam {
 public:
  /// With `looks`, which must outlive it, the views need their patches.
  explicit Slam(Rig rig, VisualMap earlier = {}, LearnedLooks* looks = nullptr);
  Slam(const Slam&) = delete;
  Slam& operator=(const Slam&) = delete;

  void set_mode(Mode mode) { mode_ = mode; }

  /// The record as it stands now. `finish` improves its pose, and may give it one.
  const FrameRecord& track(View view);

  const VisualMap& map() const { return map_; }

  /// Of all matches with the local map so far, the share that a frame's pose has borne out.
  double inlier_ratio() const {
    return inliers_and_offers_.x() / std::max(inliers_and_offers_.y(), 1.0);
  }

  /// Adjusts the whole map, and fits every frame to it again.
  CameraMap finish() &&;

 private:
  struct Frame {
    View view;
    size_t index = 0;
  };

  // What it takes to find a frame's pose again, once the map has moved.
  struct Anchor {
    Rigid3 keyframe_from_camera = Rigid3::Identity();
    double growth = 1;
    std::vector<Feature> features;
  };

  Rigid3 pose_of(size_t frame) const;
  void record(const Frame& frame, const Fix& fix, int keyframe);
  int keyframe_for(const View& view) const;

  std::optional<Rigid3> coast(size_t from, Nanoseconds time) const;
  std::optional<Fix> follow(View& view, const Frame& before) const;
  std::optional<Fix> relocalize(View& view) const;
  void start_anew();
  void track_backwards();

  bool needs_keyframe(const View& view, const Fix& fix);
  void add_keyframe(Frame& frame, const Fix& fix);
  void close_loops(int keyframe);
  void mature_up_to(size_t count);

  Rig rig_;
  VisualMap map_;
  LearnedLooks* looks_;
  Locator locator_{map_, rig_.camera};
  PlaceIndex places_;
  Mode mode_ = Mode::kMapping;

  std::vector<FrameRecord> frames_;
  std::vector<Anchor> anchors_;
  std::optional<Frame> last_;  // The last with a pose.
  std::deque<Frame> waiting_;  // Those since, which may yet get one.
  size_t reference_ = 0;       // The frame from which one camera tries to start a piece.
  size_t most_matched_ = 0;    // Since the last keyframe.
  size_t matured_ = 0;
  std::optional<Revisit> suspected_;
  Vec2 inliers_and_offers_{0, 0};
  int loops_ = 0;
  int merges_ = 0;
};

}  // namespace onplan::visual
