// One robot on a mission. The steps are written as plain sequences on top of `tick`, which keeps
// the robot's pose, its obstacles and its journal up to date.
#pragma once

#include <deque>

#include "robot/coverage.h"
#include "robot/mission.h"
#include "robot/mission_log.h"
#include "robot/navigator.h"

namespace onplan {

/// Fails the step, and the mission goes on.
struct StepFailure : std::runtime_error {
  using runtime_error::runtime_error;
};
struct MissionFailure : std::runtime_error {
  using runtime_error::runtime_error;
};

/// What goes along with a robot, scan by scan.
class Companion {
 public:
  virtual ~Companion() = default;

  /// What the robot may do of that until the next scan.
  virtual Velocity permit(const Velocity& wanted) { return wanted; }

  /// After the robot has taken the scan in.
  virtual void keep_up(const Sensing& sensing) = 0;

  /// Whether the robot must stand, and its step wait.
  virtual bool holds_robot() const { return false; }
};

class Driver {
 public:
  /// How good a place to stand is, given the metres of room there. It is none at 0.
  using Worth = std::function<double(const Vec2&, double room)>;

  /// `goes_on` is asked before each scan. All that is given must outlive it.
  Driver(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
         std::uint64_t seed, std::function<bool()> goes_on, RobotLog& log);

  void take_along(Companion& companion) { companions_.push_back(&companion); }

  /// Drives until the next scan, and takes that in.
  void tick(const Velocity& velocity);
  void stand(
      double seconds, const std::function<bool()>& until = [] { return false; });

  /// What it would do next to find itself.
  Velocity exploring();
  /// From a teammate, whose place is in the base's frame.
  void part_from(const Vec2& teammate);
  void explore(double metres);
  void be_located();

  /// Plans anew whenever the route is blocked, or `is_stale` says so. Returns true once the planner
  /// has only a route that ends where the robot is, and false if it has none.
  bool navigate(const Navigator::Planner& planner, const std::function<bool()>& is_stale);

  /// Drives to the best place in the box.
  void visit(const Box2& box, const Worth& worth);
  void face(const Vec2& point);

  /// Things that the laser misses, in place of those given before: on the plan while the robot is
  /// located, and else in the frame of its odometry.
  void avoid(std::vector<Vec2> points);

  /// Returns how many sensors gave a value.
  size_t take_readings();

  const Journal::Moment& now() const { return log_.journal.last(); }
  /// Seconds of its own work, without those for which a companion held it.
  double clock() const { return clock_; }
  const Rigid2& odometry() const { return log_.odometry.back(); }
  const Look& look() const { return *look_; }
  Estimator& estimator() { return *estimator_; }
  const Body& body() const { return mission_.body; }
  /// For the replay. It is noted with each scan.
  Crew& crew() { return crew_; }

  // Once it has been located.
  const Rigid2& pose() const { return on_storey_->pose; }
  const Vec2& position() const { return pose().translation(); }
  const Storey& storey() const { return plan_.storeys[on_storey_->index]; }
  Navigator& navigator() { return on_storey_->navigator; }
  Coverage& coverage() { return on_storey_->coverage; }

 private:
  struct OnStorey {
    size_t index = 0;
    Navigator navigator;
    Coverage coverage;
    Rigid2 pose;
  };

  struct GroundView {
    std::vector<GroundRay> rays;
    Rigid2 odometry;
  };

  Explorer& explorer();
  Sensing fresh_sensing();
  void step(Velocity velocity);
  void observe(const Rival& answer);
  void watch_ground(const Sensing& sensing, bool has_new_frame);

  const Mission& mission_;
  const Plan& plan_;
  const Chart& chart_;
  Robot& robot_;
  std::uint64_t seed_;
  std::function<bool()> goes_on_;
  RobotLog& log_;
  std::unique_ptr<Estimator> estimator_;
  std::unique_ptr<Explorer> explorer_;
  std::vector<Companion*> companions_;
  std::unique_ptr<Look> look_;
  std::unique_ptr<OnStorey> on_storey_;  // Of the last pose.
  std::deque<GroundView> ground_views_;  // The last few.
  Crew crew_;
  double clock_ = 0;
  double next_reading_ = 0;
};

}  // namespace onplan
