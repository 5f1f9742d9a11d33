// Geometry from bearings alone: of two views to each other, and of one view to known points.
#pragma once

#include "slam/visual/matching.h"

namespace onplan::visual {

/// None unless the rays meet ahead of both cameras, at an angle of `least_parallax` or more.
std::optional<Vec3> triangulate(const Rigid3& first_pose, const Feature& first,
                                const Rigid3& second_pose, const Feature& second,
                                double least_parallax);

struct RelativePose {
  Rigid3 first_from_second = Rigid3::Identity();  ///< With a baseline of 1.
  std::vector<Match> matches;                     ///< Those that agree.
};

/// By Nister's five points (2004).
RelativePose find_relative_pose(const View& first, const View& second,
                                std::span<const Match> matches);

/// The pose with which most of the view's points agree, by three points at a time.
std::optional<Rigid3> find_pose(const VisualMap& map, const View& view);

}  // namespace onplan::visual
