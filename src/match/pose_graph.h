// Poses held together by measured relative poses, solved by least squares (Lu and Milios, 1997).
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/geometry.h"

namespace onplan {

struct Tie {
  /// As `from`, stands for the frame in which the poses are given.
  static constexpr int kWorld = -1;

  int from = 0;
  int to = 0;
  Rigid2 pose;  ///< Of `to`, seen from `from`.
  /// The inverse covariance of (x, y, angle) in the frame of `to`. It may be singular.
  Mat3 information = Mat3::Identity();
  bool doubtful = false;  ///< May be wrong altogether, and then gives way.
};

/// How far two poses are from a tie, whitened, and how that changes with their (x, y, angle).
struct TieError {
  Vec3 error;
  Mat3 by_from;
  Mat3 by_to;
};

TieError error_of(const Tie& tie, const Rigid2& from, const Rigid2& to);

/// The squared Mahalanobis distance between a tie and the poses.
double strain_of(const Tie& tie, std::span<const Rigid2> poses);

/// The first pose stays where it is unless a tie ties the graph to the world.
void relax(std::vector<Rigid2>& poses, std::span<const Tie> ties);

/// Single Gauss-Newton steps on a graph that is tied to the world, for ties that join the same
/// poses every time and change only in their values. Setting up `relax` costs several such steps.
class GraphStepper {
 public:
  GraphStepper();
  ~GraphStepper();

  void step(std::vector<Rigid2>& poses, std::span<const Tie> ties);

 private:
  struct Solver;
  std::unique_ptr<Solver> solver_;
};

}  // namespace onplan
