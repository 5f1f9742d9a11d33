// How a camera's pixels look out. Its frame has x to the right, y down and z ahead, and pixel
// (0, 0) is the centre of the top-left one, all as in OpenCV.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/geometry.h"

namespace onplan {

enum class Lens : std::uint8_t { kPinhole, kFisheye, kEquirectangular };

std::string_view name_of(Lens lens);

struct Camera {
  Lens lens = Lens::kPinhole;
  int width = 0;
  int height = 0;
  Vec2 focal{1, 1};  ///< Pixels for each radian, at the centre.
  Vec2 centre{0, 0};
  /// k1 k2 p1 p2 k3 k4 k5 k6 of a pinhole, or k1 to k4 of a fisheye (Kannala and Brandt, 2006).
  std::array<double, 8> distortion{};

  static Camera pinhole(int width, int height, double focal);
  static Camera equirectangular(int width, int height);

  /// None if the point is not in the picture.
  std::optional<Vec2> project(const Vec3& point) const;
  /// A unit vector.
  Vec3 bearing(const Vec2& pixel) const;

  bool sees_all_round() const { return lens == Lens::kEquirectangular; }
  double pixel_angle() const { return 1 / focal.mean(); }
  Camera resized(int new_width, int new_height) const;
};

}  // namespace onplan
