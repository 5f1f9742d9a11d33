// What a robot believed as it went: its poses, its changes of state, and moments for a replay.
#pragma once

#include "core/polyline.h"
#include "core/trajectory.h"
#include "robot/crew.h"

namespace onplan {

class Journal {
 public:
  struct Moment {
    Nanoseconds time = 0;
    double travelled = 0;
    Belief belief;
    std::vector<Vec2> hits;  ///< Some of the scan's, in the base's frame.
    Polyline route;
    Crew crew;
  };

  /// The plan must outlive it.
  explicit Journal(const Plan& plan) : plan_(&plan) {}

  void add(const Scan& scan, const Belief& belief, const Polyline& route = {},
           const Crew& crew = {});

  /// Of the scans at which it was located.
  const Trajectory& trajectory() const { return trajectory_; }
  /// The first scan, and each at which the state changed.
  const std::vector<Moment>& changes() const { return changes_; }
  /// Those too, and the last. A long run has fewer of the others.
  std::vector<Moment> moments() const;
  const Moment& last() const { return last_; }
  /// From the first scan.
  double seconds_to(Nanoseconds time) const {
    return changes_.empty() ? 0 : std::max(0.0, to_seconds(time - changes_[0].time));
  }
  size_t scans() const { return scans_; }

 private:
  const Plan* plan_;
  Trajectory trajectory_;
  std::vector<Moment> changes_;
  std::vector<Moment> moments_;
  Moment last_;
  std::optional<Rigid2> last_counted_;
  Nanoseconds interval_ = kSecond / 4;
  size_t scans_ = 0;
};

}  // namespace onplan
