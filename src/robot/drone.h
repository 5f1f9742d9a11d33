// What a robot that flies can do besides. It finds its way by a level laser, as one on wheels does.
#pragma once

#include "core/camera.h"
#include "core/image.h"

namespace onplan {

class Drone {
 public:
  struct Photograph {
    GreyImage image;
    Rigid3 base_from_camera;  ///< The base lies on the floor below the drone.
  };

  virtual ~Drone() = default;

  virtual const Camera& camera() const = 0;

  /// Climbs or sinks to so many metres above the floor, and turns the camera to that angle from
  /// straight ahead.
  virtual void aim(double height, double yaw) = 0;

  /// By its altimeter.
  virtual double height() const = 0;

  /// At the moment of the last scan.
  virtual Photograph photograph() = 0;
};

}  // namespace onplan
