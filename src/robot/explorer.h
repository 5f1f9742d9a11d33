// Drives a robot that does not yet know where it is, so that it soon does.
#pragma once

#include "robot/obstacles.h"
#include "robot/robot.h"

namespace onplan {

class Explorer {
 public:
  virtual ~Explorer() = default;

  /// The look has odometry, and the belief is what was made of it.
  virtual Velocity steer(const Look& look, const Belief& belief) = 0;

  /// A teammate was seen there, in the frame of the odometry. Two that share what they see learn
  /// most by going different ways.
  virtual void part_from(const Vec2& /*teammate*/) {}

  /// Things that the laser misses, in the frame of the odometry and in place of those given before.
  void avoid(std::vector<Vec2> points) { obstacles_.set_reported(std::move(points)); }

  void observe(std::span<const GroundRay> rays, const Rigid2& odometry) {
    obstacles_.add(rays, odometry);
  }

 protected:
  Obstacles obstacles_;
};

enum class Exploration {
  kRivals,  ///< To where the rivals would look most different, by a way that all hold safe.
  kWalls,   ///< Along the walls, and to the nearest rare landmark (Zhao and Cheah, 2023).
};

/// The chart must outlive it.
std::unique_ptr<Explorer> make_explorer(Exploration exploration, const Chart& chart,
                                        const Body& body);

}  // namespace onplan
