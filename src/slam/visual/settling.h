// Gives a fresh map its footing: which way is up, where the floor is, and how long a metre is.
#pragma once

#include "slam/visual/camera_map.h"

namespace onplan::visual {

/// Numbers the pieces by size, drops scraps, and levels and scales those that are new. `up` is
/// roughly so in the camera's frame.
void settle(CameraMap& map, const Rig& rig, const Vec3& up, Warnings& warnings);

/// The metres in one unit of the piece, by least squares between the camera's steps and the
/// wheels'. None if they have not gone far enough together.
std::optional<double> scale_by_wheels(const CameraMap& map, int piece,
                                      const std::optional<Rigid3>& base_from_camera);

struct Floor {
  double height = 0;
  std::vector<int> keyframes;  ///< With those on the stairs that lead up from it.
};

/// Of a piece that is level and about in metres, from the lowest up.
std::vector<Floor> floors_of(const CameraMap& map, int piece);

}  // namespace onplan::visual
