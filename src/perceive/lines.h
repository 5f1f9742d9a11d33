// The straight edges in a picture, as arcs of great circles, so that the lens no longer matters.
#pragma once

#include "core/camera.h"
#include "core/image.h"

namespace onplan {

struct Arc {
  Vec3 from{0, 0, 1};  ///< Bearings.
  Vec3 to{0, 0, 1};

  Vec3 normal() const { return from.cross(to).normalized(); }
  Vec3 middle() const { return (from + to).normalized(); }
  double length() const { return (to - from).norm(); }  ///< Nearly radians.
};

/// The longest first. By the detector of Grompone von Gioi and others (2010).
std::vector<Arc> find_arcs(const GreyImage& image, const Camera& camera, const Mask& usable = {});

}  // namespace onplan
