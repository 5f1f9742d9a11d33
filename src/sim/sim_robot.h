// A robot on a simulated site. Its truth is for scoring, and nothing that drives it may see that.
#pragma once

#include "core/trajectory.h"
#include "perceive/detector.h"
#include "robot/robot.h"
#include "sim/crowd.h"
#include "sim/fittings.h"
#include "sim/sensors.h"
#include "sim/sim_arm.h"
#include "sim/sim_drone.h"
#include "sim/sim_escort.h"

namespace onplan {

class SimRobot : public Robot {
 public:
  /// It starts anywhere in the largest part of the site that it can get about in. With a detector,
  /// its camera's frames are rendered. With none, detections are made up, misses and false ones
  /// too. Robots of one seed share a site, and `number` tells them apart.
  SimRobot(const Storey& storey, const SimOptions& options, Detector* detector = nullptr,
           size_t number = 0);

  std::optional<Sensing> sense() override;
  void drive(const Velocity& velocity) override { wanted_ = velocity; }
  std::vector<Measurement> measure() override;

  Drone* drone() override { return drone_.get(); }
  AirLink* air_link() override { return escort_.get(); }
  Arm* arm() override { return arm_.get(); }

  /// Puts a drone on its back.
  void take_escort(const EscortOptions& escort, std::vector<Outage> outages);

  /// Gives it an arm, and strews what that is to pick.
  void take_arm(const ArmDescription& arm, std::span<const step::PickAndPlace> tasks);

  /// From now on it sees, and can run into, the others of a team that includes itself.
  void join(std::vector<const SimRobot*> team);

  /// Makes a drone of it, and fills the racks.
  void take_off(std::span<const RackFront> fronts);

  /// Gives it a second camera, which looks down ahead.
  void watch_ground(GroundNetwork network) { ground_ = std::move(network); }

  /// Puts it down anywhere else, unknown to its wheels.
  void carry_away();

  /// `plan_from_base` at each scan.
  const Trajectory& truth() const { return truth_; }
  const Rigid2& true_pose() const { return pose_; }
  /// Null if it does not fly.
  const SimDrone* flight() const { return drone_.get(); }
  /// Each is null if it has none.
  const SimEscort* escort() const { return escort_.get(); }
  const SimArm* sim_arm() const { return arm_.get(); }
  double elevation() const { return elevation_; }
  int collisions() const { return collisions_; }
  /// The share of the floor that it could reach which it has had in view from within 4 m.
  double coverage() const;
  /// That of all the floor, behind barriers too: by its laser, and with its escort's camera.
  std::pair<double, double> whole_coverage() const;

 private:
  void move(double seconds);
  std::vector<Person> passers() const;
  std::vector<TeammateSighting> sight_teammates();
  bool has_seen(const Vec2& point) const;
  Film film_from(const Rigid3& base_from_camera) const;
  std::vector<GroundRay> ground_rays(GroundNetwork& network) const;
  std::vector<Glimpse> rendered_glimpses() const;
  std::vector<Glimpse> made_up_glimpses();

  SimOptions options_;
  double elevation_;
  Random random_;
  Site site_;
  std::shared_ptr<const Scene> scene_;
  std::shared_ptr<const Fittings> fittings_;
  Detector* detector_;
  Clearance clearance_;
  std::vector<Vec2> reachable_;  // A lattice.
  std::vector<Vec2> whole_floor_;
  std::vector<Vec2> false_doors_;
  Crowd crowd_;
  Wheels wheels_;
  double bias_;
  Rigid2 pose_;
  Rigid2 odometry_;
  Velocity wanted_;
  double speed_ = 0;
  bool is_touching_ = false;
  int collisions_ = 0;
  Trajectory truth_;
  std::unique_ptr<SimDrone> drone_;
  std::unique_ptr<SimEscort> escort_;
  std::unique_ptr<SimArm> arm_;
  std::vector<const SimRobot*> team_;
  std::optional<GroundNetwork> ground_;
};

}  // namespace onplan
