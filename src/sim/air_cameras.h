// The two cameras of a simulated escort: a grey one that looks straight down, and a depth camera
// that looks ahead and down. Poses are those of the cameras on the site.
#pragma once

#include "robot/air/aircraft.h"
#include "sim/scene.h"

namespace onplan {

class AirCameras {
 public:
  AirCameras(std::shared_ptr<const Scene> scene, const RobotTag& tag, double robot_radius);

  const Camera& below() const { return below_; }
  const Camera& ahead() const { return ahead_; }
  static Rigid3 body_from_below();
  static Rigid3 body_from_ahead();

  /// Flat shades, with the tag drawn finely. It smears along the move to `pose_after`.
  GreyImage look_down(const Rigid3& pose, const Rigid3& pose_after, const Rigid2& robot,
                      bool shows_tag, Random& random) const;

  /// `on_floor` is told each point of the floor that it measures.
  Grid<float> look_ahead(const Rigid3& pose, const Rigid2& robot, Random& random,
                         const std::function<void(const Vec2&)>& on_floor) const;

 private:
  std::shared_ptr<const Scene> scene_;
  RobotTag tag_;
  double robot_radius_;
  GreyImage print_;
  Camera below_;
  Camera ahead_;
  std::vector<float> grain_;  // Normal numbers.
  std::vector<std::int8_t> speckle_;
};

}  // namespace onplan
