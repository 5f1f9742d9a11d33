// Keyframes, and the points that they saw. After Mur-Artal and Tardos (2017).
#pragma once

#include <span>

#include "perceive/ground.h"
#include "slam/visual/view.h"

namespace onplan::visual {

struct Keyframe {
  View view;                         ///< Once it has matured, only the features with points.
  Rigid3 pose = Rigid3::Identity();  ///< `piece_from_camera`.
  int piece = 0;                     ///< Keyframes of one piece share a frame and a scale.
  bool is_old = false;               ///< Of an earlier visit. It never moves.
  double growth = 1;                 ///< The factor by which its surroundings have been rescaled.
  std::vector<ColouredPoint> cloud;  ///< Of its depths, in its own frame.
  std::string jpeg;                  ///< Its picture. Not saved.
  std::vector<GroundColumn> ground;  ///< What that shows of the floor, if it has no depths.
};

struct Sighting {
  int keyframe = 0;
  int feature = 0;
};

struct MapPoint {
  Vec3 position{0, 0, 0};
  std::vector<Sighting> sightings;  ///< None once it is given up.
  int successor = kNone;            ///< The point that it turned out to be.
};

/// What depths tell of two keyframes that share too few features.
struct DepthTie {
  int from = 0;
  int to = 0;
  Rigid3 pose;       ///< Of `to`, seen from `from`.
  Mat6 information;  ///< Of a shift and a turn, in the axes of `to`.
};

struct VisualMap {
  std::vector<Keyframe> keyframes;
  std::vector<MapPoint> points;
  std::vector<DepthTie> ties;

  const Feature& feature_of(const Sighting& sighting) const {
    return keyframes[sighting.keyframe].view.features[sighting.feature];
  }

  /// Follows successors. `kNone` for a point that is given up.
  int living(int point) const;

  /// Its features' points become sightings.
  int add_keyframe(Keyframe keyframe);
  int add_point(const Vec3& position);

  /// If the feature has another point, the two become one.
  void link(int point, const Sighting& sighting);
  void unlink(const Sighting& sighting);
  void give_up(int point);

  /// How many of the view's points each keyframe saw.
  std::vector<int> count_shared(const View& view) const;

  /// The keyframes that saw at least `fewest` of the view's points, those with the most first.
  std::vector<int> sharing(const View& view, size_t most, int fewest = 1) const;
  std::vector<int> points_of(std::span<const int> some_keyframes) const;
  std::vector<int> keyframes_of(int piece) const;

  /// The median distance from a pose to the view's points, or 1 if it has none.
  double usual_range(const View& view, const Rigid3& pose) const;

  /// Moves keyframes, each by its own motion, and with them the points that they saw first.
  void move(std::span<const int> some_keyframes, std::span<const Similarity3> motions);
  void move(int piece, const Similarity3& motion);
};

}  // namespace onplan::visual
