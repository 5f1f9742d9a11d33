// A learned descriptor: one branch of a Siamese network, whose output has length 1 (Xu, 2020,
// section 3.4.1). It is small enough to be trained while a camera is tracked.
#pragma once

#include <span>

#include "core/random.h"
#include "perceive/keypoints.h"

namespace onplan {

/// Two views of one spot. Pairs whose places are within a few units are of the same spot too.
struct PatchPair {
  KeypointPatch first;
  KeypointPatch second;
  Vec2 place{0, 0};
};

class PatchNetwork {
 public:
  /// With no file, it has the shipped weights.
  explicit PatchNetwork(const std::filesystem::path& file = {});
  /// Untrained.
  explicit PatchNetwork(Random& random);

  std::vector<Descriptor> describe(std::span<const KeypointPatch> patches) const;

  struct Lesson {
    Eigen::VectorXf gradient;
    double loss = 0;
    double accuracy =
        0;  ///< The share of the pairs that are more alike than either is to any other.
  };

  /// Each pair is set against the likest patch of the others (Mishchuk and others, 2017).
  Lesson lesson_from(std::span<const PatchPair> pairs) const;

  /// The content of a file of weights.
  std::string encode() const;

  Eigen::VectorXf weights;
};

/// Kingma and Ba (2015).
class Adam {
 public:
  /// What to add to the weights, at a learning rate of 1.
  Eigen::VectorXf step(const Eigen::VectorXf& gradient);

 private:
  Eigen::ArrayXf mean_;
  Eigen::ArrayXf power_;
  int steps_ = 0;
};

/// Flips both patches and turns them by quarters, in the same way.
void turn_at_random(PatchPair& pair, Random& random);

}  // namespace onplan
