// Finds the pose of one view in the map. Each function leaves the view's features with their
// points.
#pragma once

#include "slam/visual/visual_map.h"

namespace onplan::visual {

/// Of what should match, this much must. Corridors that are fitted alike reach half of it.
inline constexpr double kRecognisedShare = 0.15;

struct Fix {
  Rigid3 pose = Rigid3::Identity();
  size_t matched = 0;
  size_t offered = 0;            ///< Matches, before the pose was fitted to them.
  size_t expected = 0;           ///< The points that should have been in view.
  double doubt = 0;              ///< The standard deviation of its position.
  std::optional<Mat6> by_depth;  ///< The information that depths added, if they had to.
};

/// Fits the pose to the features' points, and frees the features that then disagree. It starts by
/// allowing misses of `slack` standard deviations.
Rigid3 fit_pose(const VisualMap& map, View& view, Rigid3 pose, double slack);

class Locator {
 public:
  Locator(const VisualMap& map, const Camera& camera) : map_(map), camera_(camera) {}

  /// Near a guess, among the points of a view that was taken close by, such as the one before.
  std::optional<Fix> follow(View& view, const View& close, const Rigid3& guess) const;

  /// With no guess. It asks more before it believes.
  std::optional<Fix> recognise(View& view, const View& known) const;

  /// By a keyframe's depths, together with what few features there are.
  std::optional<Fix> follow_by_depth(View& view, const Keyframe& keyframe,
                                     const Rigid3& guess) const;

 private:
  std::optional<Rigid3> pose_by_looks(View& view, const View& known) const;
  std::optional<Fix> complete(View& view, const Rigid3& pose) const;

  const VisualMap& map_;
  const Camera& camera_;
};

}  // namespace onplan::visual
