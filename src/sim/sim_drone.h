// The flight and the camera of a simulated drone. The `SimRobot` that has it moves it about.
#pragma once

#include "robot/drone.h"
#include "sim/film.h"

namespace onplan {

class SimDrone : public Drone {
 public:
  SimDrone(std::shared_ptr<const Scene> scene, std::span<const RackFront> fronts,
           const SimOptions& options);

  const Camera& camera() const override { return camera_; }
  void aim(double height, double yaw) override { wanted_ = {height, yaw}; }
  double height() const override { return state_.height + altimeter_error_; }
  Photograph photograph() override;

  /// Returns its true height.
  double advance(const Rigid2& plan_from_base, double seconds);

  const std::vector<Sticker>& stickers() const { return stickers_->all(); }

 private:
  struct Stance {
    double height = 0;
    double yaw = 0;
  };

  static Rigid3 base_from_camera(const Stance& stance);

  std::shared_ptr<const Scene> scene_;
  SimOptions options_;
  Camera camera_;
  Random random_;
  std::shared_ptr<const Stickers> stickers_;
  Stance wanted_{1, 0};
  Stance state_{0.3, 0};
  double altimeter_error_ = 0;
  Rigid3 pose_ = Rigid3::Identity();  // Of the camera, now and a scan ago.
  Rigid3 last_pose_ = Rigid3::Identity();
};

}  // namespace onplan
