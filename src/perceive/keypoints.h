// Spots of a picture that can be found again in another.
#pragma once

#include <cstdlib>

#include "core/image.h"

namespace onplan {

/// Upright histograms of gradients (Lowe, 2004), rooted (Arandjelovic and Zisserman, 2012).
using Descriptor = std::array<std::uint8_t, 128>;

/// Two views of one spot seldom differ by more, and two spots seldom by less.
inline constexpr int kUnlike = 1600;

/// Compilers turn this loop into a few vector instructions, unless each byte is watched for races.
__attribute__((no_sanitize("thread"))) inline int difference(const Descriptor& a,
                                                             const Descriptor& b) {
  const std::uint8_t* first = a.data();
  const std::uint8_t* second = b.data();
  int sum = 0;
  for (size_t i = 0; i < sizeof(Descriptor); ++i) sum += std::abs(first[i] - second[i]);
  return sum;
}

/// The pixels round a keypoint, at its size, row after row.
inline constexpr int kKeypointPatchSide = 24;
using KeypointPatch = std::array<std::uint8_t, size_t{kKeypointPatchSide} * kKeypointPatchSide>;

struct Keypoint {
  Eigen::Vector2f pixel{0, 0};
  float size = 1;  ///< How far the picture was shrunk to find it. Its error grows with that.
  Descriptor descriptor{};
};

/// Peaks of the Hessian's determinant, to a fraction of a pixel and spread over the picture, so
/// that faint texture gets its share. `usable` is 0 where none is wanted, and may be empty.
/// `patches` gets one for each.
std::vector<Keypoint> find_keypoints(const GreyImage& image, size_t wanted, const Mask& usable = {},
                                     std::vector<KeypointPatch>* patches = nullptr);

}  // namespace onplan
