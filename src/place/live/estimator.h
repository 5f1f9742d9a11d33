// Causal localization: each scan in turn changes what is believed of the robot's place.
#pragma once

#include <memory>

#include "capture/recording.h"
#include "onplan/robot_state.h"
#include "perceive/detection.h"
#include "place/live/chart.h"

namespace onplan {

struct Rival {
  size_t storey = 0;
  Rigid2 pose;  ///< `plan_from_base`.
  double probability = 0;
};

struct Belief {
  RobotState state = RobotState::kSearching;
  std::vector<Rival> rivals;       ///< The likeliest first. While located, there is one.
  Mat3 covariance = Mat3::Zero();  ///< Of that one's x, y and heading on the plan.
  size_t landmarks = 0;            ///< How many it has made out while searching.

  bool is_located() const { return state == RobotState::kLocated; }
};

/// "searching", "ambiguous", "located" or "lost".
std::string_view name_of(RobotState state);

/// Where the robot is said to be now.
struct PoseHint {
  Vec2 centre{0, 0};
  double radius = 1;
  std::optional<double> heading;
  std::optional<size_t> storey;

  bool admits(const Rigid2& pose) const {
    return (pose.translation() - centre).norm() < radius &&
           (!heading || std::abs(wrap_angle(pose.angle() - *heading)) < kPi / 3);
  }
};

class Estimator {
 public:
  virtual ~Estimator() = default;

  /// The glimpses are those since the last scan, in the base's frame at this one.
  virtual const Belief& update(const Scan& scan, std::span<const Glimpse> glimpses) = 0;

  virtual void hint(const PoseHint& hint) = 0;

  /// Another robot was seen at that pose in the base's frame, and both have taken in their last
  /// scan. From then on, what the other sees counts here too. It must outlive this one's updates.
  virtual void meet(const Estimator& /*other*/, const Rigid2& /*sighting*/) {}
};

enum class Method {
  kJoint,      ///< Walls and landmarks in one search.
  kLandmarks,  ///< That of Zhao and Cheah (2023).
  kParticles,  ///< Plain Monte Carlo localization, as a baseline.
};

/// The chart must outlive it. Only the joint method takes one of several storeys.
std::unique_ptr<Estimator> make_estimator(Method method, const Chart& chart, std::uint64_t seed);

}  // namespace onplan
