// What a robot that stands does with its arm: look, grasp, put down and fold up. All is in the
// base's frame.
#pragma once

#include "arm/motions.h"
#include "perceive/things.h"
#include "robot/driver.h"

namespace onplan {

class Manipulator {
 public:
  Manipulator(Driver& driver, Arm& arm, std::uint64_t seed);

  /// The arm keeps off these, and off all that the laser shows.
  void beware_of(std::vector<Thing> things) { things_ = std::move(things); }

  /// From high up, at the floor round that point. None if the arm cannot take the posture.
  std::optional<std::vector<Thing>> look_at(const Vec2& point);

  /// From close above, until it has the thing whole and in the middle. None if it is not there.
  std::optional<Thing> examine(Thing thing);

  bool can_open_for(const Thing& thing) const;

  /// Returns whether there was a way to it. Whether it is held is another matter.
  bool grasp(const Thing& thing);

  bool has_load() const { return held_.has_value(); }

  /// By how far the fingers are apart.
  bool is_holding();

  /// Returns whether there was a way.
  bool put_down(const Rigid2& pose);
  void let_go();

  /// Within the robot's radius, for driving.
  void fold();

  /// Stops the arm where it is, and does not wait.
  void halt();

 private:
  ArmState state();
  Surroundings surroundings(double opening) const;
  void carry_out(const ArmMotion& motion);
  void set_fingers(double opening);
  bool reach_any(std::span<const Rigid3> tools, const Surroundings& around);
  std::optional<std::vector<Thing>> look_from(std::span<const Rigid3> cameras);
  std::optional<ArmMotion> descend_to(const Thing& thing, double opening, double above);
  void show();

  Driver& driver_;
  Arm& arm_;
  MotionPlanner planner_;
  std::vector<Thing> things_;
  std::optional<Thing> held_;
  std::optional<Joints> last_joints_;
};

}  // namespace onplan
