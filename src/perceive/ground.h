// What in a picture can be driven on, and where that ends (Asadi, 2019, section 2.5.2).
#pragma once

#include "core/camera.h"
#include "core/image.h"
#include "perceive/network.h"

namespace onplan {

enum class Cover : std::uint8_t { kGround, kObject, kPerson, kSky };

/// One for each thread.
class GroundNetwork {
 public:
  static constexpr int kWidth = 512;
  static constexpr int kHeight = 256;

  /// With no file, the shipped network is used.
  explicit GroundNetwork(const std::filesystem::path& file = {});

  /// The picture is squeezed to that size, which the answer has too.
  Grid<Cover> label(const ColourImage& image);

 private:
  Network network_;
};

/// The ground in one column of a picture, from its lower edge up to the first thing that is not.
struct GroundColumn {
  Eigen::Vector3f near;  ///< Bearings.
  Eigen::Vector3f far;
  bool ends_at_foot = false;  ///< Of an object; and not at its side, at a person or at the sky.
};

/// `usable` has the camera's size, and may be empty. A rim whose slope is past `steepest`, by
/// default the thesis's, is taken for the side of something.
std::vector<GroundColumn> ground_columns(const Grid<Cover>& cover, const Camera& camera,
                                         const Mask& usable = {}, double steepest = 1);

}  // namespace onplan
